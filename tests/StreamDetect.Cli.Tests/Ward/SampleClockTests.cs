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
        ["one stamp for each second's samples"] = sample => (sample + 200) / 250,
        ["bursts of nine"] = sample => Bursts(sample, RateHz),
        ["a clock that runs 1% fast"] = sample => sample * 1.01 / RateHz,
        ["a step backwards"] = sample => (sample / RateHz) - (sample > 3000 ? 500 : 0),
        ["an hour forwards"] = sample => (sample / RateHz) + (sample > 3000 ? 3600 : 0),
        ["an hour backwards, and soon forwards again"] = sample => (sample / RateHz) - (sample is > 3000 and < 4500 ? 3600 : 0),
        ["no stamp at first"] = sample => sample < 700 ? double.NaN : 1e6 + (sample / RateHz),
        ["wild stamps"] = sample => (sample % 7000) switch { 999 => 1e300, 2999 => 0, 4999 => 200 + (sample / RateHz), _ => 100 + (sample / RateHz) },
        ["chunks stamped up to 100 ms late"] = sample => (sample / RateHz) + (0.1 * Chance(sample / 32)),
        ["bursts stamped up to 50 ms late"] = sample => Bursts(sample, RateHz) + (0.05 * Chance(sample / 9)),
        ["a sender that stalls for 1.5 s and catches up"] = sample => Math.Max(sample, (sample / 5000 * 5000) + 375) / RateHz,
    };

    [Theory]
    [MemberData(nameof(Senders))]
    public void Odd_stamps_are_no_fault(string sender)
    {
        var run = Run(Stamps(3600, Stamping[sender]));

        Assert.Equal((0, 0, null, TimeSpan.FromHours(1)), (run.Gaps.Count, run.Clock.Drops, run.WrongFromSample, run.Clock.Now));
    }

    [Fact]
    public void A_gap_is_found_at_its_true_time_however_the_samples_are_cut() =>
        Gen.Select(Gen.Int[1, 4999], Gen.Int[70, 100_000], Gen.Int[1, 300]).Seeded().Sample(
            (at, missing, chunk) =>
            {
                var run = Run(Stamps(20, sample => 77 + ((sample < at ? sample : sample + missing) / RateHz)), chunk);
                Assert.Equal((at + missing) / RateHz, Assert.Single(run.Gaps), 1e-6);
                Assert.Equal((0, null), (run.Clock.Drops, run.WrongFromSample));
            },
            threads: 1);

    [Fact]
    public void A_drop_too_small_for_a_gap_counts_once_within_five_seconds() =>
        Gen.Select(Gen.Int[250, 3750], Gen.Int[1, 62], Gen.Bool).Seeded().Sample(
            (at, missing, isBursty) =>
            {
                missing = isBursty ? 27 : missing;
                var stamps = Stamps(40, sample => (sample < at ? sample : sample + missing) is var sent && isBursty ? Bursts(sent, RateHz) : sent / RateHz);
                Assert.All([Run(stamps[..(at + 1250)]), Run(stamps)], run => Assert.Equal((0, 1, null), (run.Gaps.Count, run.Clock.Drops, run.WrongFromSample)));
            },
            threads: 1);

    [Theory]
    [InlineData(10, 1)]
    [InlineData(250, 25)]
    [InlineData(500, 50)]
    [InlineData(250, 250)]
    public void Steady_losses_are_no_wrong_rate(int every, int missing)
    {
        var run = Run(Stamps(120, sample => (sample + (sample / every * missing)) / RateHz));

        Assert.Null(run.WrongFromSample);
        Assert.InRange(run.Gaps.Count + run.Clock.Drops, 50, 120 * (every + missing) / every);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(125)]
    [InlineData(200)]
    [InlineData(256)]
    [InlineData(500)]
    public void A_wrong_rate_is_found_within_five_seconds_is_no_loss_and_clears(double trueHz)
    {
        Func<int, double>[] senders = [sample => sample / trueHz, sample => (sample / 20 * 20 / trueHz) + (sample % 20 / RateHz)];
        foreach (var sender in senders)
        {
            var stamps = Stamps(60, sample => sample < 5000 ? sender(sample) : (5000 / trueHz) + ((sample - 5000) / RateHz));
            var (wrong, mended) = (Run(stamps[..5000]), Run(stamps));

            Assert.InRange(stamps[wrong.WrongFromSample!.Value], 0, 5);
            Assert.Equal(trueHz, wrong.Clock.WrongRateHz!.Value, trueHz / 25);
            Assert.Equal((0, 0, null), (mended.Gaps.Count, mended.Clock.Drops, mended.Clock.WrongRateHz));
        }
    }

    [Fact]
    public void A_slightly_wrong_rate_shows_through_jitter()
    {
        var run = Run(Stamps(60, sample => Bursts(sample, 256) + (0.05 * Chance(sample / 9))));

        Assert.Equal(256, run.Clock.WrongRateHz!.Value, 2.0);
    }

    [Theory]
    [InlineData(7200, 1, 7200)]
    [InlineData(72, 100, 7200)]
    [InlineData(20, 1, 20)]
    [InlineData(0.02, 1, 0)]
    public void A_jump_of_hours_counts_only_as_far_as_the_samples_stayed_away(double pauseSeconds, double pace, double skippedSeconds)
    {
        var run = Run(Stamps(20, sample => (sample / RateHz) + (sample < 2000 ? 0 : 7200)), pause: new Pause(pauseSeconds, pace));

        Assert.Equal(20 + skippedSeconds, run.Clock.Now.TotalSeconds, 1e-6);
    }

    private static double Bursts(int sample, double hz) => (sample / 9 * 9 / hz) + (sample % 9 * 1e-5);

    private static double Chance(int index) => Math.Abs(Math.Sin(index * 12.9898) * 43758.5453) % 1;

    private static double[] Stamps(int seconds, Func<int, double> stamp) => [.. Enumerable.Range(0, seconds * (int)RateHz).Select(stamp)];

    private static (SampleClock Clock, List<double> Gaps, int? WrongFromSample) Run(double[] stamps, int chunk = 64, Pause pause = default)
    {
        var (clock, gaps, wrongFrom) = (new SampleClock(RateHz), new List<double>(), (int?)null);
        for (var (done, arrived) = (0, 0); done < stamps.Length;)
        {
            arrived = Math.Min(arrived + chunk, stamps.Length);
            var (samples, start, followsGap) = clock.Take(stamps.AsSpan(done..arrived), chunk, pause, arrived == stamps.Length);
            done += samples;
            gaps.AddRange(followsGap ? [start.TotalSeconds] : []);
            wrongFrom ??= clock.WrongRateHz is null ? null : done;
        }

        return (clock, gaps, wrongFrom);
    }
}
