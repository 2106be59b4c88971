namespace StreamDetect.Server.Settings;

internal sealed record ClipSettings
{
    public static ClipSettings Read(SettingsSection section)
    {
        section.RefuseTheRest();
        return new();
    }
}
