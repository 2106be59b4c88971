using StreamDetect.Alarms.Journal;

namespace StreamDetect.Server.Settings;

internal sealed record JournalSettings
{
    public Retention Retention { get; init; } = new();

    public static JournalSettings Read(SettingsSection section)
    {
        var defaults = new Retention();
        var retention = new Retention(
            section.Number("MaxAgeDays", 1, 36_500) ?? defaults.MaxAgeDays, section.Number("MaxMegabytes", 1, 1_000_000) ?? defaults.MaxMegabytes);
        section.RefuseTheRest();
        return new() { Retention = retention };
    }

    public IJournal Open(string folder, TimeProvider clock) => SqliteJournal.Open(folder, clock, Retention);
}
