using StreamDetect.Alarms.Journal;

namespace StreamDetect.Server.Settings;

internal sealed record JournalSettings
{
    public static JournalSettings Read(SettingsSection section)
    {
        section.RefuseTheRest();
        return new();
    }

#pragma warning disable CA1822, CA1859
    public IJournal Open(string folder, TimeProvider clock) => SqliteJournal.Open(folder);
}
