using StreamDetect.Detection;
using StreamDetect.Detection.Scoring;
using StreamDetect.Recordings;
using StreamDetect.Training.Data;
using StreamDetect.Training.Seizures;

namespace StreamDetect.Training.Evaluation;

/// <summary>Every window's score for one recording, from the bedside's own pipeline.</summary>
internal sealed class RecordingScores(EventsFile labels, double seconds, TimeSpan windowLength) : IDetectionListener
{
    private readonly List<SeizureDetection> windows = [];
    private readonly List<(bool IsSeizure, float Score)> epochs = [];
    private TimeSpan lastEpochEnd;

    public static RecordingScores Measure(DetectionModel model, LabelledRecording recording, CancellationToken cancellation)
    {
        using var source = recording.Open();
        var scores = new RecordingScores(recording.Events, source.Duration!.Value.TotalSeconds, TimeSpan.FromSeconds(model.Card.Input.WindowSeconds));
        if (Pipeline.WhyUnusable(model.Card, source.Layout) is null)
        {
            new Pipeline(model, source.Layout, scores).Run(source, null, cancellation);
        }

        return scores;
    }

    public void OnDetection(SeizureDetection detection) => windows.Add(detection with { Channels = [] });

    public void OnWindow(in WindowScore window)
    {
        // A millisecond of slack, for rates that the resampler only approximates.
        if (window.End - lastEpochEnd < windowLength - TimeSpan.FromMilliseconds(1))
        {
            return;
        }

        lastEpochEnd = window.End;
        if (Epoch.KindOf(labels, window.End - windowLength, window.End) is { } kind)
        {
            epochs.Add((kind == EpochKind.Seizure, window.Score));
        }
    }

    public Outcome[] Sweep() => [.. Thresholds.All.Select(At)];

    public Outcome At(double threshold)
    {
        var alarms = DetectionMerger.Merge(windows.Where(window => window.Score > threshold));
        var rows = alarms.Select(alarm => new RecordingEvent(alarm.Start.TotalSeconds, (alarm.End - alarm.Start).TotalSeconds, RecordingEvent.Seizure));
        var szCore = SeizureScore.Benchmark(labels.Events, rows, seconds);
        var counts = new EpochCounts(Count(true, true), Count(false, true), Count(true, false), Count(false, false));
        return new Outcome(AlarmTally.Count(labels, seconds, alarms), szCore.Event, szCore.Sample, counts);

        int Count(bool isSeizure, bool isDetected) => epochs.Count(epoch => epoch.IsSeizure == isSeizure && epoch.Score > threshold == isDetected);
    }
}
