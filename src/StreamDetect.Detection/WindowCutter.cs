using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Detection;

/// <summary>Cuts a source into the windows that a card describes. Training, files and live beds all get their windows here.</summary>
public sealed class WindowCutter
{
    private const int MostHeldFrames = 64;

    private readonly ModelInput input;
    private readonly SignalLayout layout;
    private readonly SignalPath path;
    private readonly SlidingWindow window;
    private readonly int windowSamples;
    private readonly Action<WindowCutter> onWindow;

    // A live stream comes a few frames at a time. They wait here for a whole block, but never once they complete a window.
    private readonly float[] held;
    private int heldValues;
    private TimeSpan runStart;

    /// <param name="input">The windows wanted.</param>
    /// <param name="layout">The source.</param>
    /// <param name="onWindow">Called as each window completes. The cutter's members describe that window until it returns.</param>
    public WindowCutter(ModelInput input, SignalLayout layout, Action<WindowCutter> onWindow)
    {
        (this.input, this.layout, this.onWindow) = (input, layout, onWindow);
        windowSamples = input.WindowSamples;
        path = new SignalPath(layout, input.Derive(layout), input.Band, input.RateHz);
        window = new SlidingWindow(path.Channels.Count, windowSamples, input.HopSamples);
        held = new float[MostHeldFrames * layout.Labels.Count];
    }

    public IReadOnlyList<string> Channels => path.Channels;

    public TimeSpan Start => runStart + path.TimeOf(path.Position - windowSamples);

    public TimeSpan End => runStart + path.TimeOf(path.Position);

    /// <inheritdoc cref="ScoredWindow.AvailableAt"/>
    internal TimeSpan AvailableAt => TimeSpan.FromTicks(Math.Max((runStart + layout.TimeOf(path.Consumed + HeldFrames)).Ticks, End.Ticks));

    private int HeldFrames => heldValues / layout.Labels.Count;

    public bool IsUsable(int channel) => path.IsSoundSince(channel, path.Position - windowSamples);

    /// <summary>One channel of the window, scaled as the card says.</summary>
    public void CopyTo(int channel, Span<float> samples)
    {
        window.CopyTo(channel, samples);
        if (input.Scaling == InputScaling.ZScore)
        {
            ZScore.Apply(samples[..windowSamples]);
        }
    }

    public void Push(ReadOnlySpan<float> frames)
    {
        if (frames.Length % layout.Labels.Count != 0)
        {
            throw new ArgumentException($"{frames.Length} values are not whole frames of {layout.Labels.Count} channels.", nameof(frames));
        }

        if (frames.Length > held.Length - heldValues)
        {
            TakeHeld();
        }

        if (frames.Length > held.Length)
        {
            Take(frames);
            return;
        }

        frames.CopyTo(held.AsSpan(heldValues));
        heldValues += frames.Length;
        if (HeldFrames >= path.FramesNeededFor(window.FramesUntilDue))
        {
            TakeHeld();
        }
    }

    /// <summary>Ends a run of unbroken samples, and starts the next from nothing: no filter or window spans a gap.</summary>
    /// <param name="nextStart">The time of the next frame.</param>
    /// <param name="coverTail">Whether samples after the last whole hop get one more window, which ends with them.</param>
    public void EndRun(TimeSpan nextStart, bool coverTail = false)
    {
        TakeHeld();
        while (path.TryDrain())
        {
            AddBlock(frames: 1);
        }

        if (coverTail && window.HasTail)
        {
            onWindow(this);
        }

        path.Reset();
        window.Reset();
        runStart = nextStart;
    }

    /// <summary>Reads a source to its end.</summary>
    public void Run(IEegSource source) => source.Feed(Push, at => EndRun(at));

    private void TakeHeld()
    {
        var frames = held.AsSpan(0, heldValues);
        heldValues = 0;
        Take(frames);
    }

    private void Take(ReadOnlySpan<float> frames)
    {
        while (path.Advance(ref frames, window.FramesUntilDue) is > 0 and var count)
        {
            AddBlock(count);
        }
    }

    private void AddBlock(int frames)
    {
        if (window.Add(path.Block, path.Stride, frames))
        {
            onWindow(this);
        }
    }
}
