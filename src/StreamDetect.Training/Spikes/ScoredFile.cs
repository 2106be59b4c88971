using Onnx;
using StreamDetect.Detection;
using StreamDetect.Detection.Scoring;
using StreamDetect.Recordings;
using StreamDetect.Training.Data;

namespace StreamDetect.Training.Spikes;

/// <summary>A recording's labels beside the peaks that a model found. A lower threshold only adds peaks, so one run serves every higher one.</summary>
internal sealed record ScoredFile(string DatasetName, double Seconds, IReadOnlyList<RecordingEvent> Reference, IReadOnlyList<Spike> Peaks)
{
    /// <summary>Runs a graph at the lowest threshold that is tried.</summary>
    public static ScoredFile[] RunAll(ModelProto graph, ModelCard card, IEnumerable<LabelledRecording> files, CancellationToken cancellation)
    {
        using var model = new TrainedModel(graph).Load(card with { Spike = SpikeSettings.Rule(SpikeThreshold.Candidates[0]) });
        return [.. files.Select(file => Run(model, file, cancellation))];
    }

    /// <summary>Runs the bedside pipeline.</summary>
    public static ScoredFile Run(DetectionModel model, LabelledRecording eeg, CancellationToken cancellation)
    {
        using var source = eeg.Open();
        var heard = new Listener();
        new Pipeline(model, source.Layout, heard).Run(source, cancellation: cancellation);
        return new ScoredFile(eeg.Dataset, source.Duration!.Value.TotalSeconds, eeg.SpikeReference(), heard.Spikes);
    }

    public Tally At(double threshold) => SpikeScore.Of(
        Reference,
        Peaks.Where(peak => peak.Score > threshold).Select(peak => new RecordingEvent(peak.Time.TotalSeconds, 0, RecordingEvent.Spike)),
        Seconds);

    private sealed class Listener : IDetectionListener
    {
        public List<Spike> Spikes { get; } = [];

        public void OnSpike(Spike spike) => Spikes.Add(spike);
    }
}
