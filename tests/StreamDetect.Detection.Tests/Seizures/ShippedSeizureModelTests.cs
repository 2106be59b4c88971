using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Detection.Tests;

/// <summary>What must never alarm. The faults are built here, apart from the simulator's own, which the model has learnt from.</summary>
public sealed class ShippedSeizureModelTests : IDisposable
{
    private const int RateHz = 256;
    private const int Electrodes = 19;

    private readonly DetectionModel model = DetectionModel.Load(ShippedModels.Paths[0], InferenceProvider.Cpu);

    public void Dispose() => model.Dispose();

    // The aim is none at either setting. The counts are those that docs/seizure-model.md reports.
    [Theory]
    [InlineData("low", 0)]
    [InlineData("standard", 1)]
    public void Real_sleep_raises_the_alarms_that_the_docs_report(string sensitivity, int reported)
    {
        var nights = Heard.FromSleep(model, sensitivity);

        Assert.InRange(nights.Sum(night => night.Windows.Count(window => !float.IsNaN(window.Score))), 8500, 9000);
        Assert.Equal(reported, nights.Sum(night => DetectionMerger.Merge(night.Detections).Count));
    }

    [Theory]
    [InlineData(0.25)]
    [InlineData(0.5)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(7)]
    [InlineData(10)]
    public void A_calibration_square_wave_raises_no_alarm(double hertz) => Assert.All([50f, 500f], microvolts =>
        AssertCalm((seconds, electrode, eeg) => (Gain(electrode) * microvolts * (seconds * hertz % 1 < 0.5 ? 1 : -1)) + (0.05f * eeg)));

    [Fact]
    public void A_flat_line_raises_no_alarm()
    {
        AssertCalm((_, _, _) => 0);
        AssertCalm((_, _, eeg) => 0.01f * eeg);
        AssertCalm((_, electrode, eeg) => electrode % 3 == 0 ? 0 : eeg);
    }

    [Fact]
    public void A_railed_amplifier_raises_no_alarm()
    {
        AssertCalm((_, electrode, _) => MathF.Sign(Gain(electrode)) * 3200);
        AssertCalm((_, electrode, eeg) => electrode == 7 ? 3200 : eeg);
        AssertCalm((_, _, eeg) => Math.Clamp(5000 * eeg, -3200, 3200));
        AssertCalm((seconds, electrode, _) => MathF.Sign(Gain(electrode)) * (seconds % 1.7 < 0.8 ? 3200 : -3200));
    }

    [Theory]
    [InlineData(1, 300)]
    [InlineData(3, 1000)]
    [InlineData(20, 5000)]
    public void An_electrode_pop_raises_no_alarm(double everySeconds, float microvolts) =>
        AssertCalm((seconds, electrode, eeg) => eeg + (electrode == 8 ? microvolts * (float)Math.Exp(-(seconds % everySeconds) / 0.15) : 0));

    [Fact]
    public void The_three_sensitivities_are_in_order_and_the_middle_one_is_the_default()
    {
        var rule = model.Card.Seizure!;

        Assert.True(rule.ThresholdFor("low") > rule.ThresholdFor("standard") && rule.ThresholdFor("standard") > rule.ThresholdFor("high"));
        Assert.Equal(rule.ThresholdFor("standard"), rule.ThresholdFor(null));
    }

    [Fact]
    public void A_patient_who_is_already_seizing_raises_an_alarm()
    {
        var plan = new SimulationPlan
        {
            Seed = 11,
            Duration = TimeSpan.FromSeconds(80),
            Events = [new PlannedEvent(ActivityKind.FocalSeizure, TimeSpan.Zero, TimeSpan.FromSeconds(90))],
        };
        var heard = new Heard();

        new Pipeline(model, new SimulatedEeg(plan).Layout, heard).Push(Heard.FramesOf(plan).AsSpan(30 * RateHz * Electrodes));

        Assert.InRange(heard.Detections[0].DecidedAt.TotalSeconds, 10, 20);
    }

    // Siena has no long seizure, so the middle of a short one is repeated. Without the hold, this one seems to end after 3 minutes.
    [Fact]
    public void A_long_seizure_is_detected_to_its_end_and_no_further()
    {
        var recordings = Dataset.Find(Outside.Shared("data/siena/sub-PN17")).Select(found => (found.Path, Seizes: found.Events!.Events.Any(row => row.IsSeizure))).ToList();
        var (calm, layout) = Read(recordings.First(recording => !recording.Seizes).Path);
        var seizure = Read(recordings.First(recording => recording.Seizes).Path).Frames.Chunk(layout.Labels.Count).ToArray();
        var middle = seizure[(seizure.Length / 4)..(seizure.Length * 3 / 4)];
        var heard = new Heard();

        new Pipeline(model, layout, heard).Push(
            [.. calm, .. calm, .. Enumerable.Range(0, (int)(400 * layout.RateHz)).SelectMany(frame => middle[frame % middle.Length]), .. calm]);

        var episode = Assert.Single(DetectionMerger.Merge(heard.Detections));
        Assert.InRange(episode.End.TotalSeconds, 520, 530);
        Assert.InRange(heard.Detections.Count, 390, 410);
    }

    private static (float[] Frames, SignalLayout Layout) Read(string path)
    {
        using var source = Recording.Open(path).OpenEeg();
        List<float> all = [];
        source.Feed(frames => all.AddRange(frames), _ => { }, null, CancellationToken.None);
        return ([.. all], source.Layout);
    }

    private static float Gain(int electrode) => MathF.Sin(1 + (2.4f * electrode));

    /// <summary>The fault begins with the recording, and in a second run after 40 s of calm EEG.</summary>
    private void AssertCalm(Func<double, int, float, float> fault) => Assert.All([0, 40], onsetSeconds =>
    {
        var heard = Heard.From(model, new SimulationPlan { Seed = 7, Duration = TimeSpan.FromSeconds(onsetSeconds + 50) }, frames =>
        {
            for (var at = onsetSeconds * RateHz * Electrodes; at < frames.Length; at++)
            {
                frames[at] = fault((double)(at / Electrodes) / RateHz, at % Electrodes, frames[at]);
            }
        });

        Assert.NotEmpty(heard.Windows);
        Assert.Empty(heard.Detections);
    });
}
