using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Detection;

/// <summary>One source through one model, as the model's card sets it up. Files and live beds run this same code. Not thread-safe.</summary>
public sealed class Pipeline
{
    private readonly DetectionModel model;
    private readonly IDetectionListener listener;
    private readonly WindowCutter windows;
    private readonly IDecider decider;
    private readonly ChannelRunner runner;
    private readonly MemoryHold memoryHold;

    /// <param name="model">Shared with other pipelines; not disposed here.</param>
    /// <param name="layout">The source.</param>
    /// <param name="listener">Hears the results.</param>
    /// <param name="sensitivity">One of a seizure card's named settings, or null for its default. A spike model ignores it.</param>
    public Pipeline(DetectionModel model, SignalLayout layout, IDetectionListener listener, string? sensitivity = null)
    {
        var card = model.Card;
        if (WhyUnusable(card, layout) is { } reason)
        {
            throw new StreamDetectException(reason);
        }

        (this.model, this.listener) = (model, listener);
        windows = new WindowCutter(card.Input, layout, Score);
        decider = card.Task == ModelTask.Seizure
            ? new SeizureDecider(card.Seizure!, card.Seizure!.ThresholdFor(sensitivity), card.Input.HopSeconds, Channels, listener)
            : new SpikeDecider(card.Spike!, card.Input, model.Steps, Channels, listener);
        runner = new ChannelRunner(model, card.Input, Channels.Count);
        memoryHold = new MemoryHold(card.Seizure?.HoldMemoryAbove ?? 1);
        Warnings = [.. card.Input.ListDoubts(layout).Select(doubt => $"the model {card.Name} {doubt}")];
    }

    /// <summary>The bipolar channels that are analysed.</summary>
    public IReadOnlyList<string> Channels => windows.Channels;

    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Why a model cannot run on a source, or null if it can.</summary>
    public static string? WhyUnusable(ModelCard card, SignalLayout layout) =>
        card.Input.WhyUnusable(layout) is { } reason ? $"the model {card.Name} cannot run: {reason}" : null;

    /// <summary>From the next window on. Nothing else changes, so no window and no memory is lost. A spike model ignores it.</summary>
    public void SetSensitivity(string? sensitivity) => (decider as SeizureDecider)?.Threshold = model.Card.Seizure!.ThresholdFor(sensitivity);

    /// <summary>Takes whole frames, in microvolts.</summary>
    public void Push(ReadOnlySpan<float> frames) => windows.Push(frames);

    /// <summary>After a gap: finishes what came before it, and takes the next frame to be at the given time.</summary>
    public void Restart(TimeSpan at)
    {
        windows.EndRun(at, CoversTail(model.Card));
        EndRun();
    }

    /// <summary>At the end of the source: scores the window that was waiting for the resampler.</summary>
    public void Finish() => Restart(windows.AvailableAt);

    /// <summary>Reads a source to its end. Progress is the share done.</summary>
    public void Run(IEegSource source, Action<double>? progress = null, CancellationToken cancellation = default) =>
        source.Feed(Push, Restart, progress, cancellation);

    /// <summary>A spike in the last half second of a run would be lost without a last window. A seizure that short is none.</summary>
    internal static bool CoversTail(ModelCard card) => card.Task == ModelTask.Spike;

    /// <summary>Takes the next window from a cutter other than its own.</summary>
    internal void Take(CutWindow window) => Decide(runner.TryScore(window), window.Start, window.End, window.AvailableAt);

    internal void EndRun()
    {
        decider.EndRun();
        runner.Forget();
        memoryHold.Forget();
    }

    private void Score(WindowCutter window) => Decide(runner.TryScore(window), window.Start, window.End, window.AvailableAt);

    private void Decide(bool isScored, TimeSpan start, TimeSpan end, TimeSpan availableAt)
    {
        if (!isScored)
        {
            decider.EndRun();
            listener.OnWindow(new WindowScore(end, float.NaN, runner.Usable.Length));
            return;
        }

        var pooled = decider.Step(new ScoredWindow
        {
            Start = start,
            End = end,
            AvailableAt = availableAt,
            Scores = runner.Scores,
            Steps = model.Steps,
            RowChannels = model.Card.Input.Channels == ChannelMode.Fixed ? [] : runner.Usable,
        });
        runner.HoldsMemory = memoryHold.Step(end, pooled);
        listener.OnWindow(new WindowScore(end, pooled, runner.Usable.Length) { ChannelScores = (decider as SeizureDecider)?.ChannelScores ?? default });
    }
}
