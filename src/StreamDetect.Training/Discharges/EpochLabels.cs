using StreamDetect.Recordings;

namespace StreamDetect.Training.Discharges;

/// <param name="Channels">The pairs or electrodes that the label names, if any.</param>
internal sealed record EpochLabel(double MiddleSeconds, string EventType, IReadOnlyList<string> Channels)
{
    public bool IsPositive => EventTypes.Positive.Contains(EventType);
}

/// <summary>Turns a recording's labels into the seconds that can be taught.</summary>
internal static class EpochLabels
{
    // Half a window, and the reach of a discharge's slow wave.
    private const double ClearanceSeconds = 0.75;

    /// <summary>In order of time. TUEV classes only chosen seconds; elsewhere, time without a mark is background.</summary>
    public static List<EpochLabel> Of(IReadOnlyList<RecordingEvent> rows, double seconds)
    {
        RecordingEvent[] classed = [.. rows.Where(IsClassedByChannel)];
        RecordingEvent[] unknown = [.. rows.Where(row => row.IsSeizure || (row.IsUnlabelled && !IsClassedByChannel(row)))];
        RecordingEvent[] unclear = [.. rows.Where(row => row.IsSeizure || row.IsUnlabelled || row.IsSpike)];
        RecordingEvent[] periodic = [.. rows.Where(row => EventTypes.Of(row.Type) is EventTypes.GeneralisedPeriodic or EventTypes.LateralisedPeriodic)];

        // A run of periodic discharges in which none is marked is no background.
        unclear = [.. unclear, .. periodic.Where(run => !rows.Any(row => row.IsSpike && Covers(run, row.MiddleSeconds)))];
        var marks = rows.Where(row => row.IsSpike && !IsClassedByChannel(row)).Select(row => new EpochLabel(
            row.MiddleSeconds, EventTypes.Of((Array.Find(periodic, run => Covers(run, row.MiddleSeconds)) ?? row).Type), row.Channels));
        RecordingEvent[] spans = classed.Length > 0 ? classed : [new(0, Math.Floor(seconds), EventTypes.Background)];
        return
        [
            .. spans.SelectMany(SecondsOf).Concat(marks)
                .Where(label => label.IsPositive
                    ? !Array.Exists(unknown, row => Covers(row, label.MiddleSeconds))
                    : !Array.Exists(unclear, row => Covers(row, label.MiddleSeconds, ClearanceSeconds)))
                .OrderBy(label => label.MiddleSeconds),
        ];
    }

    private static bool IsClassedByChannel(RecordingEvent row) =>
        row.Channels.Count > 0 && EventTypes.Positive.Concat(EventTypes.Negative).Contains(row.Type, StringComparer.OrdinalIgnoreCase);

    private static bool Covers(RecordingEvent row, double time, double margin = 0) => time >= row.OnsetSeconds - margin && time < row.EndSeconds + margin;

    private static IEnumerable<EpochLabel> SecondsOf(RecordingEvent row)
    {
        var count = Math.Max(1, (int)Math.Round(row.DurationSeconds));
        return Enumerable.Range(0, count).Select(second => new EpochLabel(row.OnsetSeconds + ((second + 0.5) * row.DurationSeconds / count), EventTypes.Of(row.Type), row.Channels));
    }
}
