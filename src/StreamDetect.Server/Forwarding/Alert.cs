using System.Globalization;
using StreamDetect.Alarms;
using StreamDetect.Server.Hosting;
using StreamDetect.Signal;

namespace StreamDetect.Server.Forwarding;

/// <summary>As Alertmanager's API v2 takes it. The labels are its identity, so they hold nothing that changes.</summary>
internal sealed record Alert(Dictionary<string, string> Labels, Dictionary<string, string> Annotations, DateTimeOffset StartsAt, DateTimeOffset EndsAt)
{
    // Long, so that the daemon's death does not pass for the end of a seizure.
    private static readonly TimeSpan Lease = TimeSpan.FromHours(24);

    /// <param name="endedAt">Null while it fires.</param>
    public static Alert Of(Alarm alarm, DateTimeOffset now, DateTimeOffset? endedAt) =>
        Create("StreamDetectAlarm", alarm, alarm.FirstPriority, Title(alarm), EndOf(endedAt, now));

    /// <summary>An escalation is an alert of its own: a new label on the first would report that one as resolved.</summary>
    public static Alert Unanswered(Alarm alarm, DateTimeOffset now, DateTimeOffset? endedAt) =>
        Create("StreamDetectAlarmUnanswered", alarm, alarm.Priority, $"Not acknowledged: {Title(alarm)}", EndOf(endedAt, now));

    /// <param name="alarms">Of one bed and kind, oldest first.</param>
    public static Alert Missed(IReadOnlyList<Alarm> alarms, DateTimeOffset endsAt)
    {
        var alert = Create("StreamDetectAlarmMissed", alarms[^1], alarms.Max(alarm => alarm.Priority), $"Over before it could be forwarded: {Title(alarms[^1])}", endsAt);
        alert.Annotations["count"] = alarms.Count.ToString(CultureInfo.InvariantCulture);
        return alert;
    }

    public Alert OnWard(string? ward) => this with { Labels = new(Labels.Concat(Texts(("ward", ward)))) };

    private static DateTimeOffset EndOf(DateTimeOffset? endedAt, DateTimeOffset now) => endedAt > now ? now : endedAt ?? now + Lease;

    private static string Title(Alarm alarm) => $"{WardMetrics.Label(alarm.Kind).Replace('_', ' ')} alarm on {(alarm.Bed.Length > 0 ? alarm.Bed : "the daemon")}";

    private static Alert Create(string name, Alarm alarm, AlarmPriority priority, string summary, DateTimeOffset endsAt)
    {
        var labels = Texts(
            ("alertname", name), ("alarm_id", alarm.Id), ("bed", alarm.Bed), ("kind", WardMetrics.Label(alarm.Kind)),
            ("priority", WardMetrics.Label(priority)), ("about", alarm.IsTechnical ? "equipment" : "patient"));
        var annotations = Texts(
            ("summary", summary), ("description", alarm.Message), ("acknowledged_by", alarm.Acknowledgement?.User),
            ("cause_ended_at", alarm.EndedAt?.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture)));

        // After the clock is set back, an end could come before its start, and Alertmanager would refuse it for ever.
        return new(labels, annotations, alarm.RaisedAt < endsAt ? alarm.RaisedAt : endsAt, endsAt);
    }

    private static Dictionary<string, string> Texts(params (string Name, string? Text)[] pairs) =>
        pairs.Where(pair => !string.IsNullOrEmpty(pair.Text)).ToDictionary(pair => pair.Name, pair => PlainText.OneLine(pair.Text!));
}
