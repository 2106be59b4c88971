using StreamDetect.Alarms.Delivery;
using StreamDetect.Alarms.Journal;

namespace StreamDetect.Server.Settings;

internal sealed record AlarmSettings
{
    public static AlarmSettings Read(SettingsSection section)
    {
        section.RefuseTheRest();
        return new();
    }

#pragma warning disable CA1822
    public AlarmDesk OpenDesk(IJournal journal, TimeProvider clock) => new(journal, clock);
}
