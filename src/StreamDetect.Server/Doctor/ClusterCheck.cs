using System.Net;
using StreamDetect.Server.Cluster;
using StreamDetect.Server.Hosting;
using StreamDetect.Server.Settings;
using StreamDetect.Signal;

namespace StreamDetect.Server.Doctor;

/// <summary>What a node needs in order to join. PostgreSQL is the <see cref="JournalCheck"/>'s.</summary>
internal static class ClusterCheck
{
    private const string Section = ClusterSettings.Section;

    public static IEnumerable<Finding> Run(ClusterSettings? cluster, DateTimeOffset now)
    {
        if (cluster is null)
        {
            yield break;
        }

        var certificate = cluster.Tls is { } tls ? Certificate(tls, now) : Finding.Ok(Area.Cluster, "The nodes talk in clear, which is allowed on loopback only");
        yield return certificate;
        var (redis, members) = certificate.Severity != Severity.Fault ? ReadRedisAsync(cluster).GetAwaiter().GetResult()
            : (Finding.Warning(Area.Cluster, "Redis was not asked, since the way to it may need the node's certificate", "Mend that, then run `streamdetect doctor` again."), null);
        yield return redis;
        yield return Port(cluster.Endpoint, members);
    }

    private static Finding Certificate(ClusterTlsSettings settings, DateTimeOffset now)
    {
        const string Renew = $"Put a node's certificate from the cluster's authority at {Section}:Tls:Certificate, and restart the node. docs/cluster-setup.md shows how to make one.";
        try
        {
            var tls = new NodeTls(settings, now);
            var finding = $"The node's certificate {tls.Own.TargetCertificate.Subject} chains to the authority, and is valid until {SecurityCheck.Day(tls.ValidUntil)}";
            return tls.ValidUntil < now + SecurityCheck.Soon ? Finding.Warning(Area.Cluster, finding, Renew) : Finding.Ok(Area.Cluster, finding);
        }
        catch (StreamDetectException fault)
        {
            return Finding.Fault(Area.Cluster, fault.Message, fault.InnerException is null ? Renew : $"Correct {Section}:Tls, and let the daemon's user read its files.");
        }
    }

    private static async Task<(Finding, List<string>?)> ReadRedisAsync(ClusterSettings cluster)
    {
        try
        {
            // The usual three tries of 5 s would outlast the checkup, and a Redis that is away would pass for a slow check.
            await using var redis = await RedisConnection.OpenAsync(cluster with { Redis = $"{cluster.Redis},connectRetry=1" });
            return (Finding.Ok(Area.Cluster, "Redis answers"), await RedisConnection.ListedAsync(redis));
        }
        catch (JoinException fault)
        {
            return (Finding.Fault(Area.Cluster, fault.Message, $"Check {Section}:Redis, that the server runs, and that no firewall is in the way."), null);
        }
    }

    /// <param name="members">Null if Redis did not say.</param>
    private static Finding Port(IPEndPoint own, List<string>? members) =>
        Ports.WhyNodeCannotListen(own) is not { } obstacle ? Finding.Ok(Area.Cluster, own.Port == 0 ? "Cluster:Port is 0, which takes any free port" : $"Cluster:Port {own} is free")
        : Ports.WhyUnavailable(own.Address, 0) is not null ? Finding.Fault(Area.Cluster, $"This node {obstacle}", "`ip address` lists them.")
        : members is null ? Finding.Warning(Area.Cluster, $"This node {obstacle}", $"All is well if it is running already. `ss -ltnp sport = :{own.Port}` tells.")
        : members.Exists(member => member.StartsWith($"S{own}:", StringComparison.Ordinal)) ? Finding.Ok(Area.Cluster, $"Cluster:Port {own} is in use, and Redis lists a node there")
        : Finding.Fault(Area.Cluster, $"This node {obstacle}", $"Choose one from 1024 up, or stop the program that `ss -ltnp sport = :{own.Port}` names.");
}
