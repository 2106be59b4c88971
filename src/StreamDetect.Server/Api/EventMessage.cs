using Google.Protobuf;
using StreamDetect.Alarms;
using StreamDetect.V1;

namespace StreamDetect.Server.Api;

public static class EventMessage
{
    // An alarm spells out "active": false. A spike must not gain a sequence of 0.
    private static readonly JsonFormatter EveryField = new(JsonFormatter.Settings.Default.WithFormatDefaultValues(true));

    /// <summary>The event as WatchAlarms sends it.</summary>
    public static WatchAlarmsResponse Of(JournalEvent entry) => entry.ToMessage();

    /// <summary>One line, as `watch --json` prints it and a webhook gets it.</summary>
    public static string Json(WatchAlarmsResponse message) => (message.Alarm is null ? JsonFormatter.Default : EveryField).Format(message);
}
