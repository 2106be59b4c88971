using StreamDetect.Alarms;
using StreamDetect.V1;

namespace StreamDetect.Server.Api;

public static class EventMessage
{
    /// <summary>The event as WatchAlarms sends it.</summary>
    public static WatchAlarmsResponse Of(JournalEvent entry) => entry.ToMessage();
}
