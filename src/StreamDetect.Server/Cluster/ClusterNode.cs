using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using StackExchange.Redis;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Alarms.Journal.Postgres;
using StreamDetect.Alarms.Journal.Replication;
using StreamDetect.Server.Settings;
using StreamDetect.Signal;

namespace StreamDetect.Server.Cluster;

/// <summary>One run of this daemon as a member of the cluster, from joining to leaving. It gives the ward its journal.</summary>
internal sealed class ClusterNode : IAsyncDisposable
{
    private static readonly TimeSpan JoinPatience = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan LeavePatience = TimeSpan.FromSeconds(1);

    // The process is ended 4.5 s after a signal. A farewell that is cut short only makes the others take this node, now without beds, for dead.
    private static readonly TimeSpan FarewellsEndAfter = TimeSpan.FromSeconds(3.5);

    private readonly CancellationTokenSource leaving = new();
    private readonly CancellationTokenSource giveUp = new();
    private readonly CancellationTokenSource overdue = new();
    private readonly CancellationTokenRegistration stopping;
    private readonly Expulsion expulsion = new();
    private readonly IConnectionMultiplexer redis;
    private readonly IHost silo;
    private Task[] parts = [];

    private ClusterNode(DaemonSettings settings, PostgresDatabase database, IConnectionMultiplexer redis, CancellationToken stop)
    {
        (Database, this.redis, silo) = (database, redis, SiloHost.Build(settings, redis, expulsion));
        Leadership = new Leadership(Members, Watch, TimeProvider.System);
        Journal = new JournalReplica(Members.Self.Run, database, Leadership, TimeProvider.System, giveUp.Token);
        stopping = stop.Register(() => overdue.CancelAfter(FarewellsEndAfter));
    }

    public PostgresDatabase Database { get; }

    public JournalReplica Journal { get; }

    public Leadership Leadership { get; }

    public Members Members => silo.Services.GetRequiredService<Members>();

    public MembershipWatch Watch => silo.Services.GetRequiredService<MembershipWatch>();

    public NodeParts Parts => silo.Services.GetRequiredService<NodeParts>();

    public NodeIdentity Identity => Members.Self;

    /// <summary>Fails when this run cannot go on: with an <see cref="ExpelledException"/> if a new one could.</summary>
    public Task Failure { get; private set; } = Task.CompletedTask;

    /// <summary>Returns once the node has the ward's state. A refusal is a StreamDetectException.</summary>
    /// <param name="loading">A node whose models fail never becomes a member.</param>
    public static async Task<ClusterNode> JoinAsync(DaemonSettings settings, Task loading, CancellationToken stop)
    {
        var database = new PostgresDatabase(settings.Cluster!.Postgres);
        IConnectionMultiplexer? redis = null;
        ClusterNode? node = null;
        try
        {
            redis = await RedisConnection.OpenAsync(settings.Cluster).WaitAsync(stop);
            node = new ClusterNode(settings, database, redis, stop);
            await loading;
            await node.StartAsync(settings, stop);
            return node;
        }
        catch
        {
            await (node?.DisposeAsync() ?? redis?.DisposeAsync() ?? ValueTask.CompletedTask);
            database.Dispose();
            throw;
        }
    }

    /// <summary>Once the result is disposed, the journal waits only briefly for a leader, so that the desk can close.</summary>
    public IDisposable LimitLastWords() => new LastWords(giveUp);

    public async ValueTask DisposeAsync()
    {
        await giveUp.CancelAsync();
        await leaving.CancelAsync();
        await Task.WhenAll(parts).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        using var patience = new CancellationTokenSource(LeavePatience);
        await silo.StopAsync(patience.Token).WaitAsync(2 * LeavePatience, overdue.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await silo.Services.GetRequiredService<SiloPort>().CloseAsync();
        await ((IAsyncDisposable)silo).DisposeAsync().AsTask().WaitAsync(LeavePatience, overdue.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await redis.CloseAsync(allowCommandsToComplete: false);
        await redis.DisposeAsync();
        Database.Dispose();
        await stopping.DisposeAsync();
        overdue.Dispose();
        leaving.Dispose();
    }

    private async Task StartAsync(DaemonSettings settings, CancellationToken stop)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(stop);
        patience.CancelAfter(JoinPatience);
        Parts.Leadership = Leadership;
        try
        {
            await Introductions.MakeAsync(silo.Services, patience.Token);
            await silo.StartAsync(patience.Token).WaitAsync(patience.Token);
        }
        catch (Exception fault) when (fault is not JoinException && !stop.IsCancellationRequested)
        {
            var why = fault is OrleansException or OperationCanceledException ? "the nodes that Redis lists do not answer" : fault.Message.TrimEnd('.');
            throw new JoinException($"{why}. Check {SettingsParser.Root}:Cluster on each node, and the firewall between them.", fault);
        }

        parts = [Watch.RunAsync(leaving.Token), Leadership.RunAsync(Database, Journal, settings.Journal.Retention, leaving.Token)];
        Failure = FailAsync();
        try
        {
            await await Task.WhenAny(Journal.OpenAsync(patience.Token), Failure);
        }
        catch (OperationCanceledException) when (!stop.IsCancellationRequested)
        {
            throw new JoinException($"its leader, node {Members.Leader?.Name}, does not answer.");
        }
        catch (StreamDetectException fault) when (fault is not ExpelledException)
        {
            throw new JoinException($"it would be the first node, and so needs the journal. {fault.Message}", fault);
        }
    }

    private async Task FailAsync()
    {
        await await Task.WhenAny([.. parts, expulsion.Reason, Journal.Lost]);
        await giveUp.CancelAsync();
        throw new ExpelledException(expulsion.Reason.IsCompleted ? await expulsion.Reason : "it has missed events that the journal no longer has");
    }

    private sealed class LastWords(CancellationTokenSource giveUp) : IDisposable
    {
        public void Dispose() => giveUp.CancelAfter(TimeSpan.FromMilliseconds(500));
    }
}
