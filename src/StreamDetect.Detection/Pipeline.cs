using System.Buffers;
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
    private readonly int[] usable;
    private readonly float[] scores;
    private readonly int neededChannels;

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
            ? new SeizureDecider(card.Seizure!, card.Seizure!.ThresholdFor(sensitivity), Channels, listener)
            : new SpikeDecider(card.Spike!, card.Input, model.Steps, Channels, listener);
        usable = new int[Channels.Count];
        scores = new float[Channels.Count * model.Steps];
        neededChannels = card.Input.CountNeededChannels();
        var derivation = card.Input.Derive(layout);
        Warnings = derivation.MissingChannels.Count == 0 ? [] : [$"the model {card.Name} runs on {Channels.Count} channels: {derivation.DescribeMissing()}"];
    }

    /// <summary>The bipolar channels that are analysed.</summary>
    public IReadOnlyList<string> Channels => windows.Channels;

    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Why a model cannot run on a source, or null if it can.</summary>
    public static string? WhyUnusable(ModelCard card, SignalLayout layout) =>
        card.Input.WhyUnusable(layout) is { } reason ? $"the model {card.Name} cannot run: {reason}" : null;

    /// <summary>Takes whole frames, in microvolts.</summary>
    public void Push(ReadOnlySpan<float> frames) => windows.Push(frames);

    /// <summary>After a gap: finishes what came before it, and takes the next frame to be at the given time.</summary>
    public void Restart(TimeSpan at)
    {
        // A spike in the last half second would be lost without a last window. A seizure that short is none.
        windows.EndRun(at, coverTail: model.Card.Task == ModelTask.Spike);
        decider.EndRun();
    }

    /// <summary>At the end of the source: scores the window that was waiting for the resampler.</summary>
    public void Finish() => Restart(windows.AvailableAt);

    /// <summary>Reads a source to its end. Progress is the share done.</summary>
    public void Run(IEegSource source, Action<double>? progress = null, CancellationToken cancellation = default) =>
        source.Feed(Push, Restart, progress, cancellation);

    private void Score(WindowCutter window)
    {
        var count = 0;
        for (var channel = 0; channel < usable.Length; channel++)
        {
            if (window.IsUsable(channel))
            {
                usable[count++] = channel;
            }
        }

        if (count < neededChannels)
        {
            decider.EndRun();
            listener.OnWindow(new WindowScore(window.End, float.NaN, count));
            return;
        }

        var input = model.Card.Input;
        var samples = ArrayPool<float>.Shared.Rent(count * input.WindowSamples);
        for (var row = 0; row < count; row++)
        {
            window.CopyTo(usable[row], samples.AsSpan(row * input.WindowSamples));
        }

        var isPerChannel = input.Channels == ChannelMode.PerChannel;
        var rows = isPerChannel ? count : 1;
        model.Score(samples, rows, scores);
        ArrayPool<float>.Shared.Return(samples);
        var pooled = decider.Step(new ScoredWindow
        {
            Start = window.Start,
            End = window.End,
            AvailableAt = window.AvailableAt,
            Scores = scores.AsSpan(0, rows * model.Steps),
            Steps = model.Steps,
            RowChannels = usable.AsSpan(0, isPerChannel ? count : 0),
        });
        listener.OnWindow(new WindowScore(window.End, pooled, count));
    }
}
