namespace StreamDetect.Server.Settings;

internal sealed record ClipSettings
{
    public double LongestMinutes { get; init; } = 30;

    public double KeepDays { get; init; } = 30;

    /// <summary>Of all clips together, in millions of bytes.</summary>
    public double KeepMegabytes { get; init; } = 2000;

    public static ClipSettings Read(SettingsSection section)
    {
        var usual = new ClipSettings();
        var settings = new ClipSettings
        {
            LongestMinutes = section.Number(nameof(LongestMinutes), 2, 240) ?? usual.LongestMinutes,
            KeepDays = section.Number(nameof(KeepDays), 0.01, 36_500) ?? usual.KeepDays,
            KeepMegabytes = section.Number(nameof(KeepMegabytes), 1, 100_000_000) ?? usual.KeepMegabytes,
        };
        section.RefuseTheRest();
        return settings;
    }
}
