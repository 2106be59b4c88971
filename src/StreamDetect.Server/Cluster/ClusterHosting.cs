using Grpc.AspNetCore.Server;
using Microsoft.Extensions.DependencyInjection;
using Prometheus;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Server.Cluster.Calls;
using StreamDetect.Server.Cluster.Seats;
using StreamDetect.Server.Cluster.Storage;
using StreamDetect.Server.Hosting;

namespace StreamDetect.Server.Cluster;

/// <summary>Joins a node to its daemon's ward and API.</summary>
internal static class ClusterHosting
{
    private static readonly TimeSpan RetryAfter = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    public static IServiceCollection AddCluster(this IServiceCollection services, ClusterNode? node) => node is null ? services : services
        .AddSingleton(node.Identity).AddSingleton(node.Members).AddSingleton(node.Leadership).AddSingleton(node.Watch).AddSingleton(node.Database).AddSingleton(node.Journal)
        .AddSharedStorage().AddSingleton<Coordinator>().AddSingleton<NodeBeds>().AddSingleton<SpikeCourier>().AddSingleton<CallTable>()
        .AddSingleton<NodeCalls>().AddSingleton<CallRouter>().Configure<GrpcServiceOptions>(grpc => grpc.Interceptors.Add<CallRouter>());

    /// <summary>Runs until stopped, and then hands over the beds. It fails if any part does.</summary>
    /// <param name="ward">Ends once the beds have stopped.</param>
    /// <param name="duties">What only the leader does.</param>
    public static async Task ServeAsync(this ClusterNode node, IServiceProvider services, Task ward, Func<CancellationToken, Task> duties, CancellationToken stop)
    {
        var (coordinator, beds, spikes) = (services.GetRequiredService<Coordinator>(), services.GetRequiredService<NodeBeds>(), services.GetRequiredService<SpikeCourier>());
        (node.Parts.Coordinator, node.Parts.Calls, node.Parts.Spikes) = (coordinator, services.GetRequiredService<CallTable>(), spikes);
        var storage = node.Parts.Storage = services.GetRequiredService<NodeStorage>();
        AddMetrics(services.GetRequiredService<WardMetrics>().Registry, node, coordinator);

        // These two go on while the beds are handed over.
        using var over = new CancellationTokenSource();
        Task[] lasting = [coordinator.RunAsync(duties, over.Token), FollowJournalAsync(node, services.GetRequiredService<AlarmDesk>(), over.Token)];
        Task[] working = [beds.RunAsync(stop), spikes.RunAsync(stop), storage.RunAsync(stop)];
        try
        {
            var first = await Task.WhenAny([.. lasting, .. working, node.Failure]);
            await (stop.IsCancellationRequested ? LeaveAsync(Task.WhenAll([.. working, ward]), beds, coordinator) : first);
            await storage.CloseAsync();
        }
        finally
        {
            await over.CancelAsync();
            await Task.WhenAll(lasting).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static async Task LeaveAsync(Task stopped, NodeBeds beds, Coordinator coordinator)
    {
        using var patience = new CancellationTokenSource(Patience);
        try
        {
            await stopped.WaitAsync(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            patience.Token.ThrowIfCancellationRequested();
            await beds.LeaveAsync(patience.Token);
            while (coordinator.IsHandingOver)
            {
                await Task.Delay(RetryAfter, patience.Token);
            }
        }
        catch (OperationCanceledException)
        {
            // The others will take the beds as from a node that has failed.
        }
    }

    private static async Task FollowJournalAsync(ClusterNode node, AlarmDesk desk, CancellationToken stop)
    {
        while (true)
        {
            if (!await node.Members.AskAsync(node.Members.Leader?.Run, leader => leader.AwaitNewsAsync(node.Journal.LastSequence), Patience, stop))
            {
                await Task.Delay(RetryAfter, stop);
            }

            await desk.CatchUpAsync().WaitAsync(stop);
        }
    }

    private static void AddMetrics(CollectorRegistry registry, ClusterNode node, Coordinator coordinator)
    {
        Add("streamdetect_cluster_nodes", "The cluster's members, as this node sees them.", () => node.Members.All.Count);
        Add("streamdetect_cluster_leader", "1 on the node that writes the journal and deals out the beds, else 0.", () => node.Leadership.IsLeading ? 1 : 0);
        Add("streamdetect_cluster_beds_waiting", "On the leader: beds that have lost their node, and are not yet analysed by another.", () => coordinator.BedsWaiting);
        Add("streamdetect_cluster_beds_without_reserve", "On the leader: streaming beds of which no second node keeps a window of EEG.", () => coordinator.BedsWithoutReserve);

        void Add(string name, string help, Func<int> read)
        {
            var gauge = Metrics.WithCustomRegistry(registry).CreateGauge(name, help);
            registry.AddBeforeCollectCallback(() => gauge.Set(read()));
        }
    }
}
