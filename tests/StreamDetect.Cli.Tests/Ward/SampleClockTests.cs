using CsCheck;
using StreamDetect.Server.Beds;

namespace StreamDetect.Cli.Tests.Ward;

public class SampleClockTests
{
    private const double RateHz = 250;

    public static TheoryData<string> Senders => [.. Stamping.Keys];

    private static Dictionary<string, Func<int, double>> Stamping { get; } = new()
    {
        ["Unix time"] = sample => 1.8e9 + (sample / RateHz),
        ["one stamp for each second's samples"] = sample => sample / 250,
        ["bursts of nine"] = sample => (sample / 9 * 9 / RateHz) + (sample % 9 * 1e-5),
        ["a clock that runs 1% fast"] = sample => sample * 1.01 / RateHz,
        ["a step backwards"] = sample => (sample / RateHz) - (sample > 3000 ? 500 : 0),
        ["no stamp at first"] = sample => sample < 700 ? double.NaN : 1e6 + (sample / RateHz),
    };

    [Theory]
    [MemberData(nameof(Senders))]
    public void Odd_stamps_are_no_gap(string sender) => Assert.Empty(Gaps([.. Enumerable.Range(0, 50_000).Select(Stamping[sender])], 64));

    [Fact]
    public void A_gap_is_found_at_its_true_time_however_the_samples_are_cut() =>
        Gen.Select(Gen.Int[1, 4999], Gen.Int[70, 100_000], Gen.Int[1, 300]).Sample(
            (at, missing, chunk) =>
            {
                double[] stamps = [.. Enumerable.Range(0, 5000).Select(sample => 77 + ((sample < at ? sample : sample + missing) / RateHz))];
                Assert.Equal((at + missing) / RateHz, Assert.Single(Gaps(stamps, chunk)), 1e-6);
            },
            seed: "0000000000aa",
            threads: 1);

    [Fact]
    public void A_wild_stamp_cannot_overflow_sample_time() => Assert.Equal(86_400 + (1 / RateHz), Assert.Single(Gaps([0, 1e300], 2)), 1e-6);

    private static List<double> Gaps(double[] stamps, int chunk)
    {
        var clock = new SampleClock(RateHz);
        List<double> gaps = [];
        for (var done = 0; done < stamps.Length;)
        {
            var (samples, start, followsGap) = clock.Take(stamps.AsSpan(done, Math.Min(chunk, stamps.Length - done)));
            done += samples;
            gaps.AddRange(followsGap ? [start.TotalSeconds] : []);
        }

        return gaps;
    }
}
