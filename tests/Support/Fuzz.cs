using System.Globalization;

namespace StreamDetect.Tests.Support;

/// <summary>Runs seeded cases. STREAMDETECT_FUZZ_SEED gives the first case's seed, and STREAMDETECT_FUZZ_TIMES multiplies their number.</summary>
internal static class Fuzz
{
    private static readonly TimeSpan Hang = TimeSpan.FromMinutes(1);

    /// <param name="accepts">Runs a case, and says whether its input was accepted. Both answers must come up, or the cases test little.</param>
    public static async Task RunAsync(int cases, Func<Mutator, Task<bool>> accepts)
    {
        var (first, count, accepted) = (Setting("SEED"), cases * Setting("TIMES"), 0L);
        for (var seed = first; seed < first + count; seed++)
        {
            var mutator = new Mutator(seed);
            try
            {
                accepted += await Task.Run(() => accepts(mutator)).WaitAsync(Hang) ? 1 : 0;
            }
            catch (Exception fault)
            {
                Assert.Fail($"With STREAMDETECT_FUZZ_SEED={seed}: {fault}");
            }
        }

        TestContext.Current.TestOutputHelper?.WriteLine($"{accepted} of {count} inputs were accepted.");
        Assert.InRange(accepted, count / 50, count - (count / 50));
    }

    public static Task RunAsync(int cases, Func<Mutator, bool> accepts) => RunAsync(cases, mutator => Task.FromResult(accepts(mutator)));

    /// <summary>What the parser gives, or the default when it refuses with a <typeparamref name="TFault"/> that has a message.</summary>
    public static T? Parse<T, TFault>(long mostAllocatedBytes, Func<T> parse)
        where TFault : Exception => Within(mostAllocatedBytes, () =>
        {
            try
            {
                return parse();
            }
            catch (TFault fault)
            {
                Assert.InRange(fault.Message.Length, 10, 500);
                return default;
            }
        });

    /// <summary>Counts this thread's allocation, so other tests do not disturb it.</summary>
    public static T Within<T>(long mostAllocatedBytes, Func<T> work)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        var result = work();
        var allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        Assert.True(allocated <= mostAllocatedBytes, $"{allocated} bytes were allocated, and {mostAllocatedBytes} are allowed.");
        return result;
    }

    private static long Setting(string name) => long.Parse(Environment.GetEnvironmentVariable($"STREAMDETECT_FUZZ_{name}") ?? "1", CultureInfo.InvariantCulture);
}
