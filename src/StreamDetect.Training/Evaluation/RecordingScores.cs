using StreamDetect.Detection;
using StreamDetect.Training.Data;

namespace StreamDetect.Training.Evaluation;

/// <summary>Every window's score for one recording, from the bedside's own pipeline. Any threshold can then be tried without running it again.</summary>
internal sealed class RecordingScores : IDetectionListener
{
    private readonly List<(TimeSpan Start, TimeSpan End, TimeSpan DecidedAt, float Score)> windows = [];

    private RecordingScores(LabelledRecording recording, double seconds) => (Recording, Seconds) = (recording, seconds);

    public LabelledRecording Recording { get; }

    public double Seconds { get; }

    /// <summary>A card under which every window is a detection.</summary>
    public static ModelCard WithoutThreshold(ModelCard card) => card with { Seizure = card.Seizure! with { Threshold = 0 } };

    /// <param name="model">Loaded with <see cref="WithoutThreshold"/>.</param>
    /// <param name="recordings">Those that lack the model's channels are left out of the result.</param>
    /// <param name="cancellation">Stops the run.</param>
    public static List<RecordingScores> Measure(DetectionModel model, IEnumerable<LabelledRecording> recordings, CancellationToken cancellation) =>
        [.. recordings.AsParallel().AsOrdered().WithCancellation(cancellation).Select(recording => Measure(model, recording, cancellation)).OfType<RecordingScores>()];

    public IReadOnlyList<SeizureEpisode> AlarmsAt(double threshold) => DetectionMerger.Merge(
        windows.Where(window => window.Score > threshold).Select(window => new SeizureDetection(window.Start, window.End, window.DecidedAt, window.Score, [])));

    public AlarmTally TallyAt(double threshold) => AlarmTally.Count(Recording.Events, Seconds, AlarmsAt(threshold));

    public void OnDetection(SeizureDetection detection) => windows.Add((detection.Start, detection.End, detection.DecidedAt, detection.Score));

    private static RecordingScores? Measure(DetectionModel model, LabelledRecording recording, CancellationToken cancellation)
    {
        using var source = recording.Open();
        if (Pipeline.WhyUnusable(model.Card, source.Layout) is not null)
        {
            return null;
        }

        var scores = new RecordingScores(recording, source.Duration!.Value.TotalSeconds);
        new Pipeline(model, source.Layout, scores).Run(source, null, cancellation);
        return scores;
    }
}
