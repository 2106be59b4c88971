using System.Net;
using System.Text.RegularExpressions;

namespace StreamDetect.Server.Settings;

/// <param name="Redis">A connection string. Both may hold a password, so neither is ever shown.</param>
/// <param name="Node">What alarms and logs call this node. Null is its host and port.</param>
/// <param name="Endpoint">Where the other nodes reach it.</param>
/// <param name="Tls">With none, the nodes talk in clear, and only on loopback.</param>
internal sealed partial record ClusterSettings(string Redis, string Postgres, string? Node, IPEndPoint Endpoint, ClusterTlsSettings? Tls = null)
{
    public const string Section = $"{SettingsParser.Root}:Cluster";

    private const int DefaultPort = 8712;

    /// <summary>Null also if a connection string is refused, so that not even a checkup uses it.</summary>
    /// <param name="daemon">The other settings, which these must fit.</param>
    public static ClusterSettings? Read(SettingsSection section, DaemonSettings daemon)
    {
        var (redis, postgres, node) = (section.Text("Redis"), section.Text("Postgres"), section.Text("Node")?.Trim());
        var endpoint = new IPEndPoint(ReadAddress(section), section.Port("Port") ?? DefaultPort);
        var tls = ClusterTlsSettings.Read(section.Object("Tls"));
        section.RefuseTheRest();
        if (section.IsEmpty)
        {
            return null;
        }

        if (node is not null && !NodeName().IsMatch(node))
        {
            section.Fault("Node", "must be at most 64 letters, digits, spaces and . _ : -");
        }

        RequireFit(section, endpoint, hasTls: tls is not null, daemon);
        var (isRedisSound, isPostgresSound) = (Passes("Redis", redis, ConnectionStrings.RedisFault), Passes("Postgres", postgres, ConnectionStrings.PostgresFault));
        return isRedisSound && isPostgresSound ? new(redis!, ConnectionStrings.PostgresTrusting(postgres!, tls?.AuthorityFile), node, endpoint, tls) : null;

        bool Passes(string key, string? text, Func<string, string?> judge)
        {
            var fault = text is null ? "is missing: a cluster needs both Redis and Postgres" : judge(text);
            if (fault is not null)
            {
                section.Fault(key, fault);
            }

            return fault is null;
        }
    }

    private static void RequireFit(SettingsSection section, IPEndPoint endpoint, bool hasTls, DaemonSettings daemon)
    {
        if (!hasTls && (!IPAddress.IsLoopback(endpoint.Address) || daemon.Authentication.Required))
        {
            section.Fault("Tls", "needs a Certificate and an Authority, since " + (IPAddress.IsLoopback(endpoint.Address)
                ? "Authentication:Required is true, and the nodes' port would let any local user in without a token"
                : $"Cluster:Address is {endpoint.Address}, which is not loopback"));
        }

        if (endpoint.Port != 0 && (endpoint.Port == daemon.HttpPort || endpoint.Port == daemon.GrpcPort))
        {
            section.Fault("Port", $"and {(endpoint.Port == daemon.HttpPort ? "HttpPort" : "GrpcPort")} are both {endpoint.Port}");
        }
    }

    private static IPAddress ReadAddress(SettingsSection section)
    {
        var address = SettingsParser.ReadAddress(section) ?? IPAddress.Loopback;
        address = address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
        if (!address.Equals(IPAddress.Any) && !address.Equals(IPAddress.IPv6Any))
        {
            return address;
        }

        section.Fault("Address", $"is {address}, but must be the one address at which the other nodes reach this one");
        return IPAddress.Loopback;
    }

    [GeneratedRegex(@"^[\p{L}\p{M}\p{N} ._:-]{1,64}\z")]
    private static partial Regex NodeName();
}

/// <param name="AuthorityFile">PEM. The only roots that a node's certificate may chain to.</param>
internal sealed record ClusterTlsSettings(TlsSettings Own, string AuthorityFile)
{
    public static ClusterTlsSettings? Read(SettingsSection section)
    {
        var authority = section.Path("Authority");
        var own = TlsSettings.Read(section, "Cluster:Tls");
        if (own is null != authority is null)
        {
            section.Fault(own is null ? "Authority" : "Certificate", $"is of no use without {(own is null ? "Certificate" : "Authority")}");
        }

        return own is null || authority is null ? null : new(own, authority);
    }
}
