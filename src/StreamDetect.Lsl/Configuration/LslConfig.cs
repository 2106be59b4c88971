using System.Collections.Immutable;
using System.Net;
using System.Net.Sockets;

namespace StreamDetect.Lsl;

/// <summary>The settings of lsl_api.cfg. A new one holds liblsl's defaults, which multicast.</summary>
public sealed record LslConfig
{
    private const string V6Group = "113D:6FDD:2C17:A643:FFE2:1BD1:3CD2";

    /// <summary>How far queries reach.</summary>
    public ResolveScope Scope { get; init; } = ResolveScope.Site;

    /// <summary>Resolvers see only the outlets of their own session.</summary>
    public string SessionId { get; init; } = "default";

    /// <summary>The UDP port on which outlets hear queries.</summary>
    public int MulticastPort { get; init; } = 16571;

    /// <summary>The first port that an outlet tries for itself.</summary>
    public int BasePort { get; init; } = 16572;

    /// <summary>How many ports it tries, from <see cref="BasePort"/> on.</summary>
    public int PortRange { get; init; } = 32;

    /// <summary>Hosts whose port range is swept, for networks without multicast.</summary>
    public IReadOnlyList<string> KnownPeers { get; init; } = [];

    /// <summary>Local addresses of the adapters to multicast on. Empty means all.</summary>
    public IReadOnlyList<IPAddress> Interfaces { get; init; } = [];

    /// <summary>For <see cref="StampFilter.Halftime"/>.</summary>
    public TimeSpan SmoothingHalftime { get; init; } = TimeSpan.FromSeconds(90);

    /// <summary>The file that these settings came from, if any.</summary>
    public string? FilePath { get; internal init; }

    internal bool AllowRandomPorts { get; init; } = true;

    internal bool UseIPv4 { get; init; } = true;

    internal bool UseIPv6 { get; init; } = true;

    internal IPAddress? ListenAddress { get; init; }

    internal int TtlOverride { get; init; } = -1;

    internal IReadOnlyList<IPAddress> AddressesOverride { get; init; } = [];

    /// <summary>The addresses that each scope adds.</summary>
    internal ImmutableArray<IReadOnlyList<IPAddress>> ScopeAddresses { get; init; } =
    [
        [IPAddress.Loopback],
        [IPAddress.Broadcast, IPAddress.Parse("224.0.0.1"), IPAddress.Parse("224.0.0.183")],
        [IPAddress.Parse("239.255.172.215")],
        [],
        [],
    ];

    internal IEnumerable<int> Ports => Enumerable.Range(BasePort, PortRange);

    internal int Ttl => TtlOverride >= 0 ? TtlOverride : ((int[])[0, 1, 24, 32, 255])[(int)Scope];

    internal AddressFamily[] Families => !UseIPv4
        ? [AddressFamily.InterNetworkV6]
        : UseIPv6 && Scope != ResolveScope.Machine ? [AddressFamily.InterNetwork, AddressFamily.InterNetworkV6] : [AddressFamily.InterNetwork];

    internal IEnumerable<IPAddress> QueryAddresses => AddressesOverride.Count > 0
        ? AddressesOverride
        : ScopeAddresses.Take((int)Scope + 1).SelectMany(addresses => addresses)
            .Concat("258E".Take((int)Scope).Select(reach => IPAddress.Parse($"FF0{reach}:{V6Group}")));

    /// <summary>Reads the file that $LSLAPICFG names, or else the first lsl_api.cfg in liblsl's usual places. With none, gives the defaults.</summary>
    /// <exception cref="LslException">The file is unusable. liblsl would fall back to multicast; this never does.</exception>
    public static LslConfig Load()
    {
        string[] usual =
        [
            "lsl_api.cfg",
            Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), "lsl_api", "lsl_api.cfg"),
            "/etc/lsl_api/lsl_api.cfg",
        ];
        var path = Environment.GetEnvironmentVariable("LSLAPICFG") is { Length: > 0 } named ? named : usual.FirstOrDefault(File.Exists);
        return path is null ? new LslConfig() : Load(path);
    }

    /// <exception cref="LslException">The file is missing or unusable.</exception>
    public static LslConfig Load(string path) => ConfigFile.Read(Path.GetFullPath(path)).Checked();

    /// <summary>The addresses of the adapters that queries go out on now, loopback aside.</summary>
    internal IEnumerable<IPAddress> ListQueryAdapters() =>
        QueryAddresses.All(IPAddress.IsLoopback) ? [] : Multicast.LocalAddresses(this).Where(address => !IPAddress.IsLoopback(address));

    internal LslConfig Checked()
    {
        var source = FilePath ?? "LSL settings";
        if (MulticastPort is < 1 or > IPEndPoint.MaxPort || BasePort < 1 || PortRange < 1 || (long)BasePort + PortRange - 1 > IPEndPoint.MaxPort)
        {
            throw new LslException($"{source}: MulticastPort, and the PortRange ports from BasePort, must lie between 1 and 65535.");
        }

        var named = KnownPeers.Concat(QueryAddresses.Append(ListenAddress ?? IPAddress.Loopback).Select(address => address.ToString()));
        return Scope == ResolveScope.Machine && named.FirstOrDefault(host => !IsLoopback(host)) is { } outside
            ? throw new LslException(
                $"{source}: ResolveScope machine keeps to loopback, so it cannot use {outside}. "
                + "To reach known peers without multicast, set ResolveScope = link and AddressesOverride = {127.0.0.1}.")
            : this;
    }

    internal static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase) || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));
}
