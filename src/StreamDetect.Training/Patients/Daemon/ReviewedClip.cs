using StreamDetect.Recordings;

namespace StreamDetect.Training.Patients.Daemon;

/// <summary>A reviewed alarm's clip. Seconds count from its first sample.</summary>
/// <param name="StreamSeconds">Where it starts in its stream's sample time, which unlike the wall clock holds in a fast replay too.</param>
internal sealed record ReviewedClip(bool IsTrue, double StreamSeconds, double OnsetSeconds, double EndSeconds, double DurationSeconds)
{
    // A detector's onset is later than the real one, by a time that nobody marked.
    private const double DoubtSeconds = 20;

    /// <summary>The stretches that the daemon filled in.</summary>
    public IReadOnlyList<(double From, double To)> Filled { get; init; } = [];

    /// <summary>What it shares with a neighbour is unlabelled in both, so no model learns from EEG that another clip would test it on.</summary>
    public EventsFile Label(ReviewedClip? before, ReviewedClip? after)
    {
        (double From, double To)[] unlabelled =
        [
            (0, before?.SecondsSharedWith(this) ?? 0),
            (IsTrue ? OnsetSeconds - DoubtSeconds : OnsetSeconds, OnsetSeconds),
            (DurationSeconds - (after is null ? 0 : SecondsSharedWith(after)), DurationSeconds),
            .. Filled,
        ];
        var rows = unlabelled.Select(span => Row(span.From, span.To, RecordingEvent.Unlabelled)).Concat(IsTrue ? [Row(OnsetSeconds, EndSeconds, RecordingEvent.Seizure)] : []);
        return new([.. rows.Where(row => row.DurationSeconds >= 0.01).OrderBy(row => row.OnsetSeconds)], DurationSeconds);
    }

    // On one stream, an alarm's onset comes after the whole clip of the alarm before. A new stream counts from 0 again.
    private double SecondsSharedWith(ReviewedClip later) =>
        StreamSeconds + DurationSeconds - later.StreamSeconds is > 0 and var shared && shared <= later.OnsetSeconds ? shared : 0;

    private RecordingEvent Row(double from, double to, string type) => new(Math.Max(0, from), Math.Min(to, DurationSeconds) - Math.Max(0, from), type);
}
