using StreamDetect.Detection;
using StreamDetect.Signal;

namespace StreamDetect.Server.Display;

/// <summary>Makes one source's trends from its frames and from what the models find in them. One thread at a time may add.</summary>
public sealed class TrendRecorder
{
    private readonly SignalLayout layout;
    private readonly TrendStore store;
    private readonly SideMeter meter;
    private readonly SideMean left = new();
    private readonly SideMean right = new();
    private TimeSpan runStart;
    private TimeSpan end;
    private long openStep = -1;

    /// <summary>For a recording, of any length. Frames and each model's findings may come in separate passes.</summary>
    public TrendRecorder(ReadingMontage montage)
        : this(montage, new TrendStore(keptSteps: int.MaxValue))
    {
    }

    internal TrendRecorder(ReadingMontage montage, TrendStore store)
    {
        (layout, this.store, meter) = (montage.Source, store, new SideMeter(montage));
        store.ExpectSides(meter.HasChannelsOn(Side.Left), meter.HasChannelsOn(Side.Right));
    }

    /// <summary>Where the source's time 0 lies in the store.</summary>
    internal TimeSpan Origin { get; set; }

    /// <summary>Takes unbroken frames, in order of time. A start later than the end of the last leaves a gap.</summary>
    public void Add(ReadOnlySpan<float> frames, TimeSpan start)
    {
        if (layout.FramesIn(Origin + start - end) != 0)
        {
            meter.Reset();
            runStart = Origin + start;
        }

        end = Origin + start + layout.TimeOf(frames.Length / layout.Labels.Count);
        while (meter.TryAdvance(ref frames))
        {
            var step = TrendStep.IndexAt(runStart + meter.Time);
            store.SetSides(step, Measure(Side.Left, left, step), Measure(Side.Right, right, step));
            openStep = step;
        }
    }

    /// <summary>A window of a seizure or a spike model. It counts for the time since the window before.</summary>
    public void Scored(ModelCard card, in WindowScore window)
    {
        if (float.IsNaN(window.Score))
        {
            return;
        }

        var fresh = TimeSpan.FromSeconds(Math.Min(card.Input.HopSeconds, card.Input.WindowSeconds));
        for (var step = TrendStep.IndexAt(Origin + window.End - fresh); step < TrendStep.CountIn(Origin + window.End); step++)
        {
            if (card.Task == ModelTask.Seizure)
            {
                store.RaiseScore(step, window.Score);
            }
            else
            {
                store.AddSpikes(step, 0);
            }
        }
    }

    public void Found(Spike spike) => store.AddSpikes(TrendStep.IndexAt(Origin + spike.Time), 1);

    /// <summary>From the source's start to its last frame, with the sides. The caller sets the start time and the threshold.</summary>
    /// <param name="mostSteps">Steps are made as much longer than 10 s as it takes to stay within this.</param>
    public V1.Trends ToMessage(int mostSteps = 4320)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(mostSteps, 1);
        var steps = (double)TrendStep.CountIn(end);
        var joined = Math.Max(1, (int)Math.Ceiling(steps / mostSteps));
        return store.Read(0, (int)Math.Ceiling(steps / joined), joined, withSides: true);
    }

    private SideStep Measure(Side side, SideMean mean, long step)
    {
        if (step != openStep)
        {
            mean.Clear();
        }

        Span<float> density = stackalloc float[SideMeter.Bins];
        if (meter.TryMeasure(side, density, out var peakToPeak))
        {
            mean.Add(density, peakToPeak, peakToPeak);
        }

        return mean.ToStep();
    }
}
