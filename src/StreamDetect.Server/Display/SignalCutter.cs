using System.Runtime.InteropServices;
using Google.Protobuf;
using StreamDetect.Server.Api;
using StreamDetect.Signal;

namespace StreamDetect.Server.Display;

/// <summary>Cuts one stretch out of the frames that it is given, as EEG for reading. Stretches that were cut apart join without a seam.</summary>
public sealed class SignalCutter
{
    private const double HighestRateHz = 270;

    private readonly ReadingMontage montage;
    private readonly SignalLayout layout;
    private readonly ReadingFilter filter;
    private readonly int framesPerSample;
    private readonly TimeSpan from;
    private readonly List<(TimeSpan Start, List<float> Samples)> runs = [];
    private TimeSpan? end;
    private bool isInRun;
    private int framesToSkip;

    public SignalCutter(ReadingMontage montage, TimeSpan from, TimeSpan until)
    {
        (this.montage, layout, this.from, Until, Next) = (montage, montage.Source, from, until, from);
        (filter, framesPerSample) = (new ReadingFilter(montage), FramesPerSample(layout));
    }

    /// <summary>Earlier frames are passed over. Those from here to the stretch only settle the filter.</summary>
    public TimeSpan NeededFrom => from - ReadingFilter.Memory;

    public TimeSpan Until { get; }

    /// <summary>Where a stretch that follows on from this one starts.</summary>
    internal TimeSpan Next { get; private set; }

    /// <summary>The nearest time at which a cut from the source's start has a sample.</summary>
    internal static TimeSpan OnGrid(SignalLayout layout, TimeSpan time) =>
        layout.TimeOf(Math.Round(time.TotalSeconds * layout.RateHz / FramesPerSample(layout)) * FramesPerSample(layout));

    /// <summary>Takes unbroken frames, in order of time. A start later than the end of the last leaves a gap.</summary>
    public void Add(ReadOnlySpan<float> frames, TimeSpan start)
    {
        var width = layout.Labels.Count;
        var count = frames.Length / width;
        if (end is { } last && layout.FramesIn(start - last) != 0)
        {
            filter.Reset();
            (isInRun, framesToSkip) = (false, 0);
        }

        end = start + layout.TimeOf(count);
        var (firstShown, pastLast) = (FrameAt(from), FrameAt(Until));
        for (var frame = FrameAt(NeededFrom); frame < pastLast; frame++)
        {
            filter.Add(frames.Slice(frame * width, width));
            if (frame >= firstShown && framesToSkip-- == 0)
            {
                Keep(start + layout.TimeOf(frame));
            }
        }

        int FrameAt(TimeSpan time) => (int)Math.Clamp(layout.FramesIn(time - start), 0, count);
    }

    /// <param name="origin">The time that the message's seconds count from.</param>
    public V1.Signal ToMessage(TimeSpan origin = default) => new()
    {
        Channels = { montage.Channels.Zip(montage.Sides, (name, side) => new V1.SignalChannel { Name = name, Side = AlarmMessages.Namesake<V1.Side>(side) }) },
        RateHz = layout.RateHz / framesPerSample,
        Runs =
        {
            runs.Select(run => new V1.SignalRun
            {
                StartSeconds = (run.Start - origin).TotalSeconds,
                Samples = ByteString.CopyFrom(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(run.Samples))),
            }),
        },
    };

    private static int FramesPerSample(SignalLayout layout) => (int)Math.Ceiling(layout.RateHz / HighestRateHz);

    private void Keep(TimeSpan time)
    {
        if (!isInRun)
        {
            runs.Add((time, []));
        }

        var samples = runs[^1].Samples;
        for (var channel = 0; channel < montage.Sides.Count; channel++)
        {
            samples.Add(filter[channel]);
        }

        (isInRun, framesToSkip, Next) = (true, framesPerSample - 1, time + layout.TimeOf(framesPerSample));
    }
}
