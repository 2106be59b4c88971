using StreamDetect.Alarms.Delivery;
using StreamDetect.Alarms.Journal;

namespace StreamDetect.Server.Settings;

internal sealed record AlarmSettings
{
    public TimeSpan? EscalateAfter { get; init; }

    public static AlarmSettings Read(SettingsSection section)
    {
        var seconds = section.Number("EscalateAfterSeconds", 1, 3600);
        section.RefuseTheRest();
        return new() { EscalateAfter = seconds is null ? null : TimeSpan.FromSeconds(seconds.Value) };
    }

    public AlarmDesk OpenDesk(IJournal journal, TimeProvider clock, NodeIdentity? node = null) => new(journal, clock, EscalateAfter, node);
}
