using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;
using Orleans.Serialization;
using StackExchange.Redis;
using StreamDetect.Alarms.Journal.Replication;
using StreamDetect.Server.Cluster.Seats;
using StreamDetect.Server.Hosting;
using StreamDetect.Server.Settings;

namespace StreamDetect.Server.Cluster;

/// <summary>Sets up Orleans, which keeps the list of members, notices a dead one, and carries the calls between them.</summary>
internal static class SiloHost
{
    public const string ClusterId = "streamdetect";

    // A model is the largest thing that is sent.
    private const int LargestMessageBytes = 300 * 1024 * 1024;

    public static IHost Build(DaemonSettings settings, IConnectionMultiplexer redis, Expulsion expulsion)
    {
        var cluster = settings.Cluster!;
        var builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = AppContext.BaseDirectory });

        // What matters of Orleans's log is told as alarms. The settings can still ask for it.
        WebHost.AddLogging(builder.Logging.AddFilter("Orleans", LogLevel.None).AddFilter(typeof(NodeService).FullName, LogLevel.None).AddFilter("Microsoft.Hosting", LogLevel.None), settings);
        var endpoint = cluster.Endpoint.Port == 0 ? FreePortOn(cluster.Endpoint.Address) : cluster.Endpoint;
        builder.UseOrleans(silo => silo
            .Configure<ClusterOptions>(options => (options.ClusterId, options.ServiceId) = (ClusterId, ClusterId))
            .Configure<SiloOptions>(options => options.SiloName = cluster.Node ?? $"{Environment.MachineName}:{endpoint.Port}")
            .ConfigureEndpoints(endpoint.Address, endpoint.Port, gatewayPort: 0)
            .UseRedisClustering(options => (options.ConfigurationOptions, options.CreateMultiplexer) = (new(), _ => Task.FromResult((redis, true))))
            .Configure<ClusterMembershipOptions>(NoticeDeathSoon)
            .Configure<SiloMessagingOptions>(options => (options.MaxMessageBodySize, options.SystemResponseTimeout) = (LargestMessageBytes, TimeSpan.FromMinutes(2)))
            .AddGrainService<NodeService>());
        if (NodeTls.Load(cluster) is { } tls)
        {
            builder.UseOrleans(silo => silo.UseTls(tls.Secure)).Services.AddSingleton(tls);
        }
        else
        {
            LoopbackDialer.Confine(builder.Services);
        }

        SiloPort.AddTo(builder.Services);
        builder.Services
            .AddSerializer(serializer => serializer.AddJsonSerializer(IsMessage, new JsonSerializerOptions { Converters = { new JsonStringEnumConverter() } }))
            .AddSingleton<IHostLifetime, NoSignals>().AddSingleton<IFatalErrorHandler>(expulsion).AddSingleton(expulsion).AddSingleton(redis).AddSingleton(TimeProvider.System)
            .AddSingleton<NodeParts>().AddSingleton<NodeClient>().AddSingleton<Members>().AddSingleton<MembershipWatch>();
        return builder.Build();
    }

    private static bool IsMessage(Type type) => type.Namespace == typeof(Bulletin).Namespace || type.Namespace == typeof(Orders).Namespace;

    private static void NoticeDeathSoon(ClusterMembershipOptions options)
    {
        // Three probes a second apart. A shorter wait would take a busy node for a dead one.
        (options.ProbeTimeout, options.MinProbeTimeout, options.MaxProbeTimeout) = (TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(2));
        options.NumMissedProbesLimit = 3;
        options.TableRefreshTimeout = TimeSpan.FromSeconds(2);

        // After the whole cluster has died, a node can join once the old entries look stale.
        options.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(2);
        options.MaxJoinAttemptTime = TimeSpan.FromSeconds(45);
    }

    private static IPEndPoint FreePortOn(IPAddress address)
    {
        using var probe = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        probe.Bind(new IPEndPoint(address, 0));
        return (IPEndPoint)probe.LocalEndPoint!;
    }

    /// <summary>The daemon stops the silo itself, after it has handed over its beds.</summary>
    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
