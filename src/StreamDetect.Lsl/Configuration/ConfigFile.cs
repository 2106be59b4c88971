using System.Net;

namespace StreamDetect.Lsl;

/// <summary>Reads lsl_api.cfg. Other programs share the file, so keys that only liblsl uses are passed over.</summary>
internal static class ConfigFile
{
    private const int LongestFile = 1 << 20;

    private static readonly Dictionary<string, Func<LslConfig, string, LslConfig>> Settings = new()
    {
        ["ports.MulticastPort"] = (config, text) => config with { MulticastPort = Integer(text, 1, 65535) },
        ["ports.BasePort"] = (config, text) => config with { BasePort = Integer(text, 1, 65535) },
        ["ports.PortRange"] = (config, text) => config with { PortRange = Integer(text, 1, 65535) },
        ["ports.AllowRandomPorts"] = (config, text) => config with { AllowRandomPorts = Integer(text, 0, 1) == 1 },
        ["ports.IPv6"] = (config, text) => text switch
        {
            "allow" or "allowed" => config,
            "disable" or "disabled" => config with { UseIPv6 = false },
            "force" or "forced" => config with { UseIPv4 = false },
            _ => throw new FormatException("allow, disable or force"),
        },
        ["multicast.ResolveScope"] = (config, text) => config with { Scope = Scope(text) },
        ["multicast.MachineAddresses"] = AddressesOf(ResolveScope.Machine),
        ["multicast.LinkAddresses"] = AddressesOf(ResolveScope.Link),
        ["multicast.SiteAddresses"] = AddressesOf(ResolveScope.Site),
        ["multicast.OrganizationAddresses"] = AddressesOf(ResolveScope.Organization),
        ["multicast.GlobalAddresses"] = AddressesOf(ResolveScope.Global),
        ["multicast.AddressesOverride"] = (config, text) => config with { AddressesOverride = Addresses(text) },
        ["multicast.TTLOverride"] = (config, text) => config with { TtlOverride = Integer(text, -1, 255) },
        ["multicast.Interfaces"] = (config, text) => config with { Interfaces = Addresses(text) },
        ["multicast.ListenAddress"] = (config, text) => config with { ListenAddress = Address(text) },
        ["lab.KnownPeers"] = (config, text) => config with { KnownPeers = [.. List(text).Select(Host)] },
        ["lab.SessionID"] = (config, text) => config with { SessionId = text },
        ["tuning.UseProtocolVersion"] = (config, text) =>
            Numbers.TryParse(text, out int version) && version >= 110 ? config : throw new FormatException("110, the only protocol supported"),
        ["tuning.SmoothingHalftime"] = (config, text) => Numbers.TryParse(text, out double seconds) && seconds is >= 0.001 and <= 1e9
            ? config with { SmoothingHalftime = TimeSpan.FromSeconds(seconds) }
            : throw new FormatException("a positive number of seconds"),
    };

    public static LslConfig Read(string path)
    {
        var config = new LslConfig { FilePath = path };
        HashSet<string> seen = [];
        var (section, number) = ("", 0);
        foreach (var line in ReadText(path).ReplaceLineEndings("\n").Split('\n', StringSplitOptions.TrimEntries))
        {
            number++;
            if (line is "" or [';', ..])
            {
                continue;
            }

            if (line is ['[', .. var title, ']'])
            {
                section = title.Trim();
                continue;
            }

            if (line.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, { Length: > 0 } value])
            {
                throw Fault("expected [section], Key = value, or a comment that starts with ;");
            }

            var key = $"{section}.{name}";
            if (!seen.Add(key))
            {
                throw Fault($"{name} is set twice");
            }

            // liblsl would pass over a near miss, and a scope that is passed over means multicast.
            if (Settings.Keys.FirstOrDefault(known => known.EndsWith($".{name}", StringComparison.OrdinalIgnoreCase)) is { } meant && meant != key)
            {
                throw Fault($"{name} must be written {meant.Split('.')[1]}, under [{meant.Split('.')[0]}]");
            }

            if (Settings.ContainsKey(key) && value.Contains('\ufffd'))
            {
                throw Fault($"{name} is not UTF-8; save the file as UTF-8");
            }

            try
            {
                config = Settings.TryGetValue(key, out var apply) ? apply(config, value) : config;
            }
            catch (FormatException expected)
            {
                throw Fault($"{name} is '{StreamXml.Excerpt(value)}', but must be {expected.Message}");
            }
        }

        return config;

        LslException Fault(string what) => new($"{path}, line {number}: {what}.");
    }

    private static string ReadText(string path)
    {
        try
        {
            using var reader = new StreamReader(path);
            var text = new char[LongestFile];
            var length = reader.ReadBlock(text);
            return length < LongestFile ? new string(text, 0, length) : throw new IOException("It is too long.");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new LslException($"Cannot read the LSL settings in {path}: {(Path.Exists(path) ? fault.Message : "there is no such file.")}", fault);
        }
    }

    private static Func<LslConfig, string, LslConfig> AddressesOf(ResolveScope scope) =>
        (config, text) => config with { ScopeAddresses = config.ScopeAddresses.SetItem((int)scope, Addresses(text)) };

    private static ResolveScope Scope(string text) =>
        Enum.GetNames<ResolveScope>().Select(name => name.ToLowerInvariant()).Contains(text)
            ? Enum.Parse<ResolveScope>(text, ignoreCase: true)
            : throw new FormatException("machine, link, site, organization or global");

    private static int Integer(string text, int least, int most) =>
        Numbers.TryParse(text, out int value) && value >= least && value <= most ? value : throw new FormatException($"a whole number from {least} to {most}");

    private static string[] List(string text) => text is ['{', .. var items, '}']
        ? items.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
        : throw new FormatException("a list such as {a, b}");

    private static IPAddress[] Addresses(string text) => [.. List(text).Select(Address)];

    private static IPAddress Address(string text) => IPAddress.TryParse(text, out var address) ? address : throw new FormatException("made of IP addresses");

    private static string Host(string text) =>
        text.Length < 255 && Uri.CheckHostName(text) != UriHostNameType.Unknown ? text : throw new FormatException("made of host names or IP addresses");
}
