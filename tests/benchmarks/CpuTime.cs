namespace StreamDetect.Benchmarks;

/// <summary>Times as the peers' script does: the median of at least five calls, in the whole process's CPU time.</summary>
internal static class CpuTime
{
    // Long enough for the runtime to have compiled the hot code for good.
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Length = TimeSpan.FromSeconds(2);

    private static TimeSpan Now => Environment.CpuUsage.TotalTime;

    /// <param name="call">The work.</param>
    /// <param name="pieces">How many pieces of it one call does.</param>
    public static double MedianMs(Action call, int pieces = 1)
    {
        Repeat(call, WarmUp, leastCalls: 1);
        var times = Repeat(call, Length, leastCalls: 5);
        times.Sort();
        return times[times.Count / 2] / pieces;
    }

    public static double OnceMs(Action call)
    {
        var start = Now;
        call();
        return (Now - start).TotalMilliseconds;
    }

    private static List<double> Repeat(Action call, TimeSpan length, int leastCalls)
    {
        List<double> times = [];
        for (var end = Now + length; times.Count < leastCalls || Now < end;)
        {
            times.Add(OnceMs(call));
        }

        return times;
    }
}
