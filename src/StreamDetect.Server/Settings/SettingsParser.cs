using System.Net;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging;
using StreamDetect.Detection;
using StreamDetect.Signal;

namespace StreamDetect.Server.Settings;

internal static class SettingsParser
{
    public const string Root = "StreamDetect";
    public const string Logging = "Logging";

    public static DaemonSettings Parse(IConfiguration all)
    {
        List<string> faults = [];
        var settings = Parse(all, faults);
        return faults.Count == 0 ? settings : throw new StreamDetectException($"Bad settings: {string.Join("; ", faults)}.");
    }

    /// <summary>What is faulty is listed, and keeps its default.</summary>
    public static DaemonSettings Parse(IConfiguration all, List<string> faults)
    {
        faults.AddRange(all.GetChildren()
            .Where(top => !SettingsSection.IsComment(top.Key) && !new[] { Root, Logging, "$schema" }.Contains(top.Key, StringComparer.OrdinalIgnoreCase))
            .Select(top => $"{top.Key} is not a section (known: {Root}, {Logging}). Settings go inside \"{Root}\": {{ }}"));
        var section = new SettingsSection(all.GetSection(Root), faults);
        var defaults = new DaemonSettings();
        var channels = ChannelSettings.Read(section, ChannelMap.None);
        var settings = new DaemonSettings
        {
            Address = ReadAddress(section) ?? defaults.Address,
            HttpPort = section.Port("HttpPort") ?? defaults.HttpPort,
            GrpcPort = section.Port("GrpcPort") ?? defaults.GrpcPort,
            Tls = TlsSettings.Read(section.Object("Tls")),
            Authentication = AuthenticationSettings.Read(section.Object("Authentication")),
            DataDirectory = section.Path("DataDirectory") ?? defaults.DataDirectory,
            Provider = section.Choice<InferenceProvider>("Provider") ?? defaults.Provider,
            Models = section.Paths("Models"),
            Sensitivity = section.Text("Sensitivity")?.Trim(),
            Channels = channels,
            Beds = ReadBeds(section, channels),
            Alarms = AlarmSettings.Read(section.Object("Alarms")),
            Journal = JournalSettings.Read(section.Object("Journal")),
            Clips = ClipSettings.Read(section.Object("Clips")),
            Forward = ForwardSettings.Read(section.Object("Forward")),
            SharedDigest = SharedSettings.Digest(all.GetSection(Root)),
            Markers = section.Flag("Markers") ?? defaults.Markers,
            Logging = all.GetSection(Logging),
        };
        settings = settings with { Cluster = ClusterSettings.Read(section.Object("Cluster"), settings) };
        section.RefuseTheRest();
        RequireProtection(settings, section);

        if (settings.GrpcPort == settings.HttpPort && settings.GrpcPort != 0)
        {
            section.Fault("GrpcPort", $"and HttpPort are both {settings.GrpcPort}");
        }

        foreach (var missing in settings.Models.Where(model => !File.Exists(model)))
        {
            section.Fault("Models", $"names {missing}, which does not exist");
        }

        faults.AddRange(all.GetSection(Logging).AsEnumerable()
            .Where(level => level.Key.Contains(":LogLevel:", StringComparison.OrdinalIgnoreCase) && !string.IsNullOrEmpty(level.Value))
            .Where(level => !Enum.TryParse<LogLevel>(level.Value, ignoreCase: true, out _))
            .Select(level => $"{level.Key} is '{level.Value}', not one of {string.Join(", ", Enum.GetNames<LogLevel>())}"));
        return settings;
    }

    private static void RequireProtection(DaemonSettings settings, SettingsSection section)
    {
        string?[] needs = [settings.Tls is null ? $"{Root}:Tls:Certificate" : null, settings.Authentication.Required ? null : $"{Root}:Authentication:Required set to true"];
        if (!IPAddress.IsLoopback(settings.Address) && string.Join(" and ", needs.OfType<string>()) is { Length: > 0 } missing)
        {
            section.Fault("Address", $"is {settings.Address}, but without {missing} the daemon listens on loopback only");
        }
    }

    public static IPAddress? ReadAddress(SettingsSection section)
    {
        var text = section.Text("Address")?.Trim();
        if (text is null || text.Equals("localhost", StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        if (!IPAddress.TryParse(text, out var address))
        {
            section.Fault("Address", $"is '{text}', not an IP address");
        }

        return address;
    }

    private static List<BedSettings> ReadBeds(SettingsSection section, ChannelMap channels)
    {
        List<BedSettings> beds = [];
        foreach (var item in section.Objects("Beds", "Name"))
        {
            var bed = new BedSettings(item.Text("Name") ?? "", item.Text("Stream"), item.Text("SourceId"), item.Text("Host"), item.Text("Sensitivity")?.Trim())
            {
                Channels = ChannelSettings.Read(item, channels),
            };
            item.RefuseTheRest();
            if (bed.Name.Length == 0)
            {
                item.Fault("Name", "is missing");
            }
            else if (beds.Exists(other => other.Name == bed.Name))
            {
                item.Fault("Name", $"repeats '{bed.Name}'");
            }
            else if (beds.Find(other => other.Selector == bed.Selector) is { } twin)
            {
                item.Fault("Stream", $"is also the stream of bed '{twin.Name}'");
            }

            beds.Add(bed);
        }

        return beds;
    }
}
