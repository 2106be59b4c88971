using System.Net;

namespace StreamDetect.Server.Settings;

/// <param name="Redis">A connection string. Both may hold a password, so neither is ever shown.</param>
/// <param name="Node">What alarms and logs call this node. Null is its host and port.</param>
/// <param name="Endpoint">Where the other nodes reach it.</param>
internal sealed record ClusterSettings(string Redis, string Postgres, string? Node, IPEndPoint Endpoint)
{
    private const int DefaultPort = 8712;

    public static ClusterSettings? Read(SettingsSection section)
    {
        var isEmpty = section.IsEmpty;
        var (redis, postgres, node) = (section.Text("Redis"), section.Text("Postgres"), section.Text("Node")?.Trim());
        var endpoint = new IPEndPoint(SettingsParser.ReadAddress(section) ?? IPAddress.Loopback, section.Port("Port") ?? DefaultPort);
        section.RefuseTheRest();
        if (redis is not null && postgres is not null)
        {
            return new(redis, postgres, node, endpoint);
        }

        if (!isEmpty)
        {
            section.Fault(redis is null ? "Redis" : "Postgres", "is missing: a cluster needs both Redis and Postgres");
        }

        return null;
    }
}
