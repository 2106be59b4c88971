namespace StreamDetect.Server.Settings;

internal sealed record ForwardSettings
{
    public TargetSettings? Webhook { get; init; }

    public IReadOnlyList<TargetSettings> Alertmanagers { get; init; } = [];

    /// <summary>A label on every alert, for an Alertmanager that serves several wards.</summary>
    public string? Ward { get; init; }

    public static ForwardSettings Read(SettingsSection section)
    {
        var webhook = TargetSettings.Read(section.Object("Webhook"));
        List<TargetSettings> alertmanagers = [.. section.Objects("Alertmanagers", "Url", isSecret: true).Select(TargetSettings.Read).OfType<TargetSettings>()];
        var ward = section.Text("Ward")?.Trim();
        section.RefuseTheRest();
        return new() { Webhook = webhook, Alertmanagers = alertmanagers, Ward = ward };
    }
}
