using CsCheck;
using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Detection.Tests;

public sealed class PipelineTests : IDisposable
{
    private const int Electrodes = 19;

    private static readonly SimulationPlan Seizing = new()
    {
        Seed = 3,
        Duration = TimeSpan.FromSeconds(70),
        Events = [new PlannedEvent(ActivityKind.GeneralisedSeizure, TimeSpan.FromSeconds(30), TimeSpan.FromSeconds(35))],
    };

    private static readonly SignalLayout Layout = new SimulatedEeg(Seizing).Layout;

    private readonly DetectionModel model = DetectionModel.Load(ShippedModels.Paths[0], InferenceProvider.Cpu);

    public void Dispose() => model.Dispose();

    [Theory]
    [InlineData(0, 256)]
    [InlineData(0, 487.5)]
    [InlineData(1, 200)]
    public void Chunking_never_changes_a_score(int shipped, double rateHz)
    {
        using var chosen = DetectionModel.Load(ShippedModels.Paths[shipped], InferenceProvider.Cpu);
        var plan = Seizing with { RateHz = rateHz, Duration = TimeSpan.FromSeconds(chosen.Card.Input.WindowSeconds * 3) };
        var frames = Heard.FramesOf(plan);
        var whole = Heard.From(chosen, plan).Windows;
        Assert.True(whole.DistinctBy(window => window.Score).Count() > 2);

        Gen.OneOf(Gen.Int[1, 3], Gen.Int[1, 3000]).Array[1, 8].Seeded().Sample(
            sizes =>
            {
                var heard = new Heard();
                var pipeline = new Pipeline(chosen, Layout with { RateHz = rateHz }, heard);
                for (int at = 0, turn = 0; at < frames.Length; turn++)
                {
                    var size = Math.Min(sizes[turn % sizes.Length] * Electrodes, frames.Length - at);
                    pipeline.Push(frames.AsSpan(at, size));
                    at += size;
                }

                pipeline.Finish();
                Assert.Equal(whole, heard.Windows);
            },
            iter: 8);
    }

    [Fact]
    public void A_simulated_seizure_is_one_alarm_raised_after_its_onset()
    {
        var alarm = Assert.Single(DetectionMerger.Merge(Heard.From(model, Seizing).Detections));

        Assert.InRange(alarm.RaisedAt.TotalSeconds, 30, 50);
        Assert.InRange(alarm.Start.TotalSeconds, 25, 45);
        Assert.Subset(Montage.DoubleBanana.Channels.ToHashSet(), alarm.Channels.ToHashSet());
        Assert.NotEmpty(alarm.Channels);
    }

    [Theory]
    [InlineData(9.9, 0)]
    [InlineData(10, 1)]
    public void A_recording_gets_a_score_once_it_is_one_window_long(double seconds, int windows) =>
        Assert.Equal(windows, Heard.From(model, Seizing with { Duration = TimeSpan.FromSeconds(seconds) }).Windows.Count);

    [Fact]
    public void An_electrode_that_falls_off_costs_its_channels_and_not_the_seizure()
    {
        var heard = Heard.From(model, Seizing, frames => Spoil(frames, electrode => Layout.Labels[electrode] == "F7", float.NaN));

        Assert.Equal((18, 16), (heard.Windows[0].UsableChannels, heard.Windows[^1].UsableChannels));
        Assert.NotEmpty(heard.Detections);
        Assert.DoesNotContain(heard.Detections.SelectMany(detection => detection.Channels), channel => channel.Contains("F7", StringComparison.Ordinal));
    }

    [Fact]
    public void A_flat_cap_gives_no_score_rather_than_a_low_one()
    {
        var heard = Heard.From(model, Seizing, frames => Spoil(frames, _ => true, 0));

        Assert.Equal((float.NaN, 0), (heard.Windows[^1].Score, heard.Windows[^1].UsableChannels));
        Assert.Empty(heard.Detections);
    }

    [Fact]
    public void After_a_gap_nothing_is_carried_over_and_times_stay_true()
    {
        var frames = Heard.FramesOf(Seizing);
        var heard = new Heard();
        var pipeline = new Pipeline(model, Layout, heard);
        var resumed = TimeSpan.FromHours(1);

        pipeline.Push(frames.AsSpan(Electrodes * 256 * 45));
        pipeline.Restart(resumed);
        heard.Windows.Clear();
        pipeline.Push(frames);
        pipeline.Finish();

        Assert.Equal(Heard.From(model, Seizing).Windows.Select(window => window with { End = window.End + resumed }), heard.Windows);
    }

    [Fact]
    public void Too_few_channels_are_refused_with_the_missing_electrodes()
    {
        var refusal = Assert.Throws<StreamDetectException>(() => new Pipeline(model, new SignalLayout(["C3", "P3", "ECG"], 256), new Heard()));

        Assert.Contains("2 bipolar channels are needed, and 1 can be made: there is no Fp1", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void An_unknown_sensitivity_is_named() =>
        Assert.Contains("'keen'", Assert.Throws<StreamDetectException>(() => new Pipeline(model, Layout, new Heard(), "keen")).Message, StringComparison.Ordinal);

    /// <summary>From 15 s on.</summary>
    private static void Spoil(float[] frames, Func<int, bool> isSpoilt, float value)
    {
        for (var at = 15 * 256 * Electrodes; at < frames.Length; at++)
        {
            frames[at] = isSpoilt(at % Electrodes) ? value : frames[at];
        }
    }
}
