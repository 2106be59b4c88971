using Microsoft.Win32.SafeHandles;
using StreamDetect.Recordings.Reading;

namespace StreamDetect.Recordings.Xdf;

/// <summary>Samples without a break, and the dejittered times of the first and the last.</summary>
internal readonly record struct StampedRun(long Samples, double First, double Last);

/// <summary>When a regular stream's samples were taken: one pass over its stamps.</summary>
internal sealed class XdfTimeline
{
    /// <summary>Stamps further than this factor from the nominal rate are no clock.</summary>
    private const double WidestRateRatio = 4;

    /// <summary>A drift no larger than jitter is not worth resampling for.</summary>
    private const double JitterSeconds = 0.02;

    private readonly XdfIndex index;
    private readonly XdfStream stream;
    private readonly List<StampedRun> stamped = [];

    public XdfTimeline(XdfIndex index, XdfStream stream, SafeFileHandle file, List<string> warnings)
    {
        (this.index, this.stream) = (index, stream);
        ReadStamps(new XdfCursor(index, stream, file), warnings);
        Runs = Place(warnings);
    }

    public IReadOnlyList<StampedRun> Stamped => stamped;

    public IReadOnlyList<FrameRun> Runs { get; }

    public double? EffectiveRateHz => stamped.Sum(run => run.Last - run.First) is > 0 and var seconds ? stamped.Sum(run => run.Samples - 1) / seconds : null;

    private void ReadStamps(XdfCursor cursor, List<string> warnings)
    {
        var clock = new XdfClock(stream.Offsets);
        var (period, canDrop) = (stream.PeriodSeconds, stream.CanDropSamples);
        var (line, count, first, last, losses, unanchored) = (default(LineFit), 0L, 0.0, 0.0, 0, 0L);
        while (cursor.Next())
        {
            _ = cursor.ReadNumbers();
            var time = clock.Synchronise(cursor.Stamp);

            // Where samples are known to go missing, a short step is a gap too, and no jitter.
            var dropped = (canDrop || cursor.Losses > losses) && time - last > Math.Max(1.5 * period, JitterSeconds);
            if (count > 0 && (dropped || Math.Abs(time - last) > Math.Max(1, 500 * period)))
            {
                EndRun();
            }

            (first, last) = (count == 0 ? time : first, time);
            (losses, unanchored) = cursor.IsAnchored ? (cursor.Losses, unanchored) : (losses, unanchored + 1);
            line.Add(count++, time);
        }

        EndRun();
        if (unanchored > 0)
        {
            warnings.Add($"{unanchored} samples have no time stamp to count from, so their times are a guess.");
        }

        void EndRun()
        {
            stamped.Add(stamped.Count == RecordingLimits.MostSegments ? throw index.Fault($"the gaps make over the limit of {RecordingLimits.MostSegments} segments")
                : canDrop ? new StampedRun(count, first, last)
                : new StampedRun(count, line.At(0), line.At(count - 1)));
            (line, count) = (default, 0);
        }
    }

    private List<FrameRun> Place(List<string> warnings)
    {
        var runs = new List<FrameRun>();
        double origin = stamped[0].First, end = 0, untimedSeconds = 0;
        double? firstStepBack = null;
        foreach (var (samples, first, last) in stamped)
        {
            var nominal = samples / stream.RateHz;
            var byStamps = samples == 1 ? nominal : (last - first) * samples / (samples - 1);
            var isClock = byStamps >= nominal / WidestRateRatio && byStamps <= nominal * WidestRateRatio;
            var drifts = Math.Abs(byStamps - nominal) > JitterSeconds;
            untimedSeconds += drifts && !isClock ? nominal : 0;
            if (first - origin < end - 0.5)
            {
                firstStepBack ??= end;
                origin = first - end;
            }

            var duration = drifts && isClock ? Math.Max(1, Math.Round(byStamps * stream.RateHz)) / stream.RateHz : nominal;
            runs.Add(new FrameRun(new Segment(Math.Max(end, first - origin), duration), samples));
            end = runs[^1].Segment.EndSeconds;
        }

        if (firstStepBack is not null)
        {
            warnings.Add($"the time stamps step back at {firstStepBack:0.###} s. Kept the file's order: the gap is unknown, and later markers may be misplaced.");
        }

        if (untimedSeconds > 0)
        {
            warnings.Add($"the time stamps of {untimedSeconds:0.###} s of samples are far from the nominal {stream.RateHz:0.###} Hz. Timed those by the nominal rate.");
        }
        else if (EffectiveRateHz is { } effective && Math.Abs((effective / stream.RateHz) - 1) > 0.01)
        {
            warnings.Add($"the time stamps give {effective:0.#} Hz, and the nominal rate is {stream.RateHz:0.###} Hz. Events are timed by the stamps.");
        }

        return end <= Recording.LongestSeconds ? runs : throw index.Fault("the time stamps make the recording over ten years long");
    }
}
