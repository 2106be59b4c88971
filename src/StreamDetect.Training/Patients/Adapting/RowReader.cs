using Google.Protobuf;
using StreamDetect.Detection;
using StreamDetect.Recordings;
using StreamDetect.Training.Data;
using StreamDetect.Training.Rhythm;

namespace StreamDetect.Training.Patients.Adapting;

/// <summary>Gives each channel of each window as a row: its features, then the detector's log-odds, then the model's.</summary>
internal sealed class RowReader(GeneralGraph general, ModelInput input, Lift? lift = null) : IDisposable
{
    public const int Detector = RhythmFeatures.Count;
    public const int LogOdds = Detector + 1;
    public const int Size = LogOdds + 1;

    private readonly GraphScorer scorer = new(
        general.Join(Size, (graph, values) => values.Rows(graph, lift?.AddTo(graph, values) ?? values.Guarded)).ToByteArray(), input);

    /// <summary>Tells each window's end in seconds, and its usable channels' rows by channel. A recording that the model cannot run on has none.</summary>
    public void Read(LabelledRecording recording, Action<double, (int Channel, float[] Row)[]> onWindow, CancellationToken cancellation)
    {
        using var source = recording.Open();
        if (input.WhyUnusable(source.Layout) is not null)
        {
            return;
        }

        var runner = new ChannelRunner(scorer, input, input.Derive(source.Layout).Channels.Count);
        new WindowCutter(input, source.Layout, window =>
        {
            cancellation.ThrowIfCancellationRequested();
            if (runner.TryScore(window))
            {
                onWindow(window.End.TotalSeconds, [.. runner.Usable.ToArray().Zip(runner.Scores.ToArray().Chunk(Size))]);
            }
        }).Run(source);
    }

    public void Dispose() => scorer.Dispose();
}
