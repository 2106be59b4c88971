using StreamDetect.Detection;

namespace StreamDetect.Alarms.Rules;

/// <summary>One admission's detected time, on a line that joins its streams' sample times with the uptime between them.</summary>
internal sealed class RecentSeizures(string admissionId, Moment started)
{
    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);

    // A window that is later than this was lost, and not just late.
    private static readonly TimeSpan Lateness = TimeSpan.FromSeconds(10);

    private readonly List<Stretch> stretches = [];
    private TimeSpan streamStart;
    private TimeSpan onset;
    private TimeSpan hop;
    private bool isWindowCounted;

    // Only a detection tells the sample time. Between detections it is reckoned from the windows scored and the time without any.
    private TimeSpan position;
    private TimeSpan positionUptime = started.Uptime;

    public string AdmissionId => admissionId;

    /// <summary>Up to the latest detection, across the pauses that merging bridges.</summary>
    public TimeSpan SinceOnset => stretches[^1].End - onset;

    public TimeSpan Unbroken => stretches[^1].End - stretches[^1].Start;

    /// <summary>From a bed's seizure alarms, oldest first. They keep how much was detected but not when, so it is spread evenly.</summary>
    public static RecentSeizures Restore(IReadOnlyList<Alarm> alarms, Moment started)
    {
        var restored = new RecentSeizures(alarms[^1].AdmissionId, started);
        var next = TimeSpan.Zero;
        foreach (var seizure in alarms.Reverse().TakeWhile(alarm => alarm.AdmissionId == restored.AdmissionId).Select(alarm => alarm.Seizure!))
        {
            // A fast replay, or a clock that was set back, would make them overlap or lie in the future.
            var length = TimeSpan.FromSeconds(seizure.EndSeconds - seizure.OnsetSeconds);
            var end = Min(seizure.OnsetAt - started.Wall + length, next);
            if (length > TimeSpan.Zero)
            {
                next = end - length;
                restored.stretches.Insert(0, new Stretch(next, end, Math.Min(seizure.DetectedSeconds / length.TotalSeconds, 1)));
            }
        }

        restored.onset = restored.stretches.LastOrDefault().Start;
        return restored;
    }

    /// <summary>Returns the time that no earlier detection had covered.</summary>
    public TimeSpan Add(SeizureDetection detection, Moment now)
    {
        var (start, end) = (streamStart + detection.Start, streamStart + detection.End);
        (position, positionUptime, isWindowCounted) = (end, now.Uptime, true);
        stretches.RemoveAll(stretch => stretch.End <= end - Hour);
        if (stretches is not [.., var last] || start - last.End >= DetectionMerger.MergeGap)
        {
            onset = start;
        }
        else if (last.End > streamStart && (start <= last.End || end - last.End < hop * 1.5))
        {
            // A detection covers half a window, which may be less than a hop. Two in a row still have no break between them.
            stretches[^1] = last with { End = end > last.End ? end : last.End };
            return stretches[^1].End - last.End;
        }

        stretches.Add(new Stretch(start, end, Share: 1));
        return end - start;
    }

    /// <summary>A window has been scored, after its detection if it had one.</summary>
    public void Advance(TimeSpan signal, Moment now)
    {
        hop = signal;
        var reckoned = PositionAt(now);
        position = isWindowCounted || reckoned > position ? reckoned : position + signal;
        (positionUptime, isWindowCounted) = (now.Uptime, false);
    }

    public void StreamStarted(Moment now)
    {
        streamStart = position += now.Uptime - positionUptime;
        (positionUptime, isWindowCounted) = (now.Uptime, false);
    }

    public Burden BurdenAt(Moment now) => new(DetectedSince(PositionAt(now) - TimeSpan.FromMinutes(5)), DetectedSince(PositionAt(now) - Hour));

    private static TimeSpan Min(TimeSpan one, TimeSpan other) => one < other ? one : other;

    private TimeSpan PositionAt(Moment now) => now.Uptime - positionUptime is var idle && idle > hop + Lateness ? position + idle : position;

    private TimeSpan DetectedSince(TimeSpan from)
    {
        var detected = TimeSpan.Zero;
        foreach (var (start, end, share) in stretches)
        {
            detected += end > from ? Min(end - start, end - from) * share : TimeSpan.Zero;
        }

        return detected;
    }

    /// <param name="Share">How much of it was detected: all, unless it was restored.</param>
    private readonly record struct Stretch(TimeSpan Start, TimeSpan End, double Share);
}
