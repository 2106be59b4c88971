using StreamDetect.Recordings;

namespace StreamDetect.Detection.Scoring;

/// <summary>Spikes are scored as points: periodic discharges come twice a second, and would merge as events.</summary>
public static class SpikeScore
{
    // The slack keeps times that differ by exactly the tolerance, in two decimals, inside it.
    private const double ToleranceSeconds = 0.25 + 1e-9;

    /// <summary>Pairs the spike rows one to one in order of time, outside the reference's unlabelled spans.</summary>
    public static Tally Of(IEnumerable<RecordingEvent> reference, IEnumerable<RecordingEvent> hypothesis, double recordingSeconds)
    {
        RecordingEvent[] truth = [.. reference];
        var unlabelled = Interval.Join(
            truth.Where(row => row.IsUnlabelled).Select(row => new Interval(Math.Max(0, row.OnsetSeconds), Math.Min(recordingSeconds, row.EndSeconds))),
            gap => gap <= 0);
        RecordingEvent[] marks = Spikes(truth), detections = Spikes(hypothesis);
        var pairs = 0;
        for (int mark = 0, detection = 0; mark < marks.Length && detection < detections.Length;)
        {
            var lag = Lag(detections[detection].MiddleSeconds, marks[mark]);
            pairs += Math.Abs(lag) <= ToleranceSeconds ? 1 : 0;
            mark += lag >= -ToleranceSeconds ? 1 : 0;
            detection += lag <= ToleranceSeconds ? 1 : 0;
        }

        return new Tally(marks.Length, pairs, detections.Length - pairs, recordingSeconds - unlabelled.Sum(span => Math.Max(0, span.Length)));

        RecordingEvent[] Spikes(IEnumerable<RecordingEvent> rows) =>
        [
            .. rows.Where(row => row.IsSpike && !unlabelled.Exists(span => row.MiddleSeconds >= span.Start && row.MiddleSeconds < span.End)).OrderBy(row => row.MiddleSeconds),
        ];
    }

    // TUH marks the second that holds a spike, not the spike.
    private static double Lag(double time, RecordingEvent mark) =>
        time - (mark.Type == RecordingEvent.TuhSpike ? Math.Clamp(time, mark.OnsetSeconds, mark.EndSeconds) : mark.MiddleSeconds);
}
