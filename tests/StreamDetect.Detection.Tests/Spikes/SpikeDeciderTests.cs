using CsCheck;
using StreamDetect.Signal;

namespace StreamDetect.Detection.Tests.Spikes;

public sealed class SpikeDeciderTests : IDetectionListener
{
    private const int Steps = 48;
    private const double WindowSeconds = 1.5, HopSeconds = 0.5, StepSeconds = WindowSeconds / Steps;
    private static readonly string[] Channels = ["Fp1-F7", "F7-T7", "T7-P7", "P7-O1"];
    private static readonly SpikeRule Rule = new() { Threshold = 0.5, PooledChannels = 3, SeparationSeconds = 0.3 };
    private static readonly ModelInput Input = new()
    {
        Montage = "double-banana",
        Channels = ChannelMode.PerChannel,
        RateHz = 512,
        Band = new Band(1, 50, 4, []),
        WindowSeconds = WindowSeconds,
        HopSeconds = HopSeconds,
        Scaling = InputScaling.ZScore,
    };

    private readonly List<Spike> spikes = [];

    [Fact]
    public void Each_discharge_gives_one_spike_from_the_first_sample_to_the_last() =>
        Gen.Select(Gen.Double[0, 0.5], Gen.Double[0.4, 2], Gen.Double[1.5, 12]).Seeded().Sample(
            (first, period, seconds) =>
            {
                spikes.Clear();
                double[] marks = [.. Enumerable.Range(0, (int)((seconds - first) / period) + 1).Select(index => first + (index * period))];

                Run(Decider(), 0, seconds, (_, time) => marks.Max(mark => Bump(time, mark)));

                Close.Equal(marks, spikes.Select(spike => spike.Time.TotalSeconds), StepSeconds);
            },
            threads: 1);

    [Fact]
    public void Of_two_close_peaks_the_higher_stands_for_the_discharge()
    {
        Run(Decider(), 0, 5, (_, time) => Math.Max(0.8 * Bump(time, 2), Bump(time, 2.2)));

        Assert.Equal(2.2, Assert.Single(spikes).Time.TotalSeconds, StepSeconds);
    }

    [Fact]
    public void A_long_falling_tail_is_no_second_spike()
    {
        Run(Decider(), 0, 5, (_, time) => time < 1 ? 0 : 1 - (time / 10));

        Assert.Single(spikes);
    }

    [Fact]
    public void A_spike_names_the_channels_that_show_it_strongest_first()
    {
        double[] heights = [0.1, 0.8, 0.95, 0.4];

        Run(Decider(), 0, 5, (channel, time) => heights[channel] * Bump(time, 2 + (StepSeconds / 2)));

        var odds = Math.Cbrt(0.95 / 0.05 * (0.8 / 0.2) * (0.4 / 0.6));
        Assert.Equal(["T7-P7", "F7-T7"], Assert.Single(spikes).Channels);
        Assert.Equal(odds / (1 + odds), spikes[0].Score, 1e-4);
    }

    [Fact]
    public void One_channel_alone_is_no_discharge()
    {
        Run(Decider(), 0, 5, (channel, time) => channel == 1 ? 0.99 * Bump(time, 2) : 0.01);

        Assert.Empty(spikes);
    }

    [Fact]
    public void With_fewer_channels_than_are_pooled_those_that_are_left_decide()
    {
        Run(Decider(), 0, 5, (_, time) => Bump(time, 2), usable: [1, 3]);

        Assert.Equal(["F7-T7", "P7-O1"], Assert.Single(spikes).Channels);
    }

    [Theory]
    [InlineData(0.9, 0)]
    [InlineData(0.92, 1)]
    public void An_absent_channel_can_count_as_a_quiet_one(double height, int found)
    {
        // Two channels outweigh a third at odds of 1 to 99 once their own odds pass the root of 99.
        var decider = new SpikeDecider(Rule with { AbsentChannelScore = 0.01 }, Input, Steps, Channels, this);

        Run(decider, 0, 5, (_, time) => height * Bump(time, 2 + (StepSeconds / 2)), usable: [1, 3]);

        Assert.Equal(found, spikes.Count);
    }

    [Fact]
    public void A_gap_loses_no_spike_on_either_side_and_repeats_none()
    {
        var decider = Decider();

        Run(decider, 0, 3, (_, time) => Bump(time, 2.95));
        decider.EndRun();
        Run(decider, 60, 63, (_, time) => Bump(time, 60.05));

        Close.Equal([2.95, 60.05], spikes.Select(spike => spike.Time.TotalSeconds), StepSeconds);
    }

    [Fact]
    public void A_model_with_one_score_a_window_gives_the_middle_of_the_best_window()
    {
        var decider = Decider(steps: 1);
        foreach (var (index, score) in new[] { 0.1f, 0.9f, 0.7f, 0.1f }.Index())
        {
            decider.Step(Window(index * HopSeconds, [score], steps: 1, []));
        }

        Assert.Equal(TimeSpan.FromSeconds(1.25), Assert.Single(spikes).Time);
        Assert.Empty(spikes[0].Channels);
    }

    void IDetectionListener.OnSpike(Spike spike) => spikes.Add(spike);

    private static double Bump(double time, double peak) => Math.Exp(-Math.Pow((time - peak) / 0.08, 2));

    private static void Run(SpikeDecider decider, double from, double to, Func<int, double, double> scoreAt, int[]? usable = null)
    {
        usable ??= [0, 1, 2, 3];
        var starts = Enumerable.Range(0, (int)((to - from - WindowSeconds) / HopSeconds) + 1).Select(hop => from + (hop * HopSeconds));
        foreach (var start in starts.Append(to - WindowSeconds).Distinct())
        {
            var scores = usable.SelectMany(channel => Enumerable.Range(0, Steps).Select(step => (float)scoreAt(channel, start + ((step + 0.5) * StepSeconds))));
            decider.Step(Window(start, [.. scores], Steps, usable));
        }

        decider.EndRun();
    }

    private static ScoredWindow Window(double start, float[] scores, int steps, int[] rows) => new()
    {
        Start = TimeSpan.FromSeconds(start),
        End = TimeSpan.FromSeconds(start + WindowSeconds),
        AvailableAt = TimeSpan.FromSeconds(start + WindowSeconds),
        Scores = scores,
        Steps = steps,
        RowChannels = rows,
    };

    private SpikeDecider Decider(int steps = Steps) => new(Rule, Input, steps, Channels, this);
}
