using Grpc.Core;
using StreamDetect.Cli.Tests.Security;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Cluster;

/// <summary>Real nodes, Redis and PostgreSQL on loopback. The first node leads.</summary>
internal sealed class TestCluster : IDisposable
{
    private int beds;

    public TestCluster()
    {
        Redis = Ward.Own(new RedisServer());
        Postgres = Ward.Own(new PostgresServer());
        (Ward.Setting["Cluster__Redis"], Ward.Setting["Cluster__Postgres"], Ward.Setting["Cluster__Port"]) = ($"127.0.0.1:{Redis.Port}", Postgres.NewDatabase(), "0");
    }

    public TestWard Ward { get; } = new();

    public RedisServer Redis { get; }

    public PostgresServer Postgres { get; }

    public List<TestNode> Nodes { get; } = [];

    /// <summary>One that starts on each node.</summary>
    public List<RovingStation> Stations { get; } = [];

    public IEnumerable<TestNode> Up => Nodes.Where(node => node.IsUp);

    /// <summary>Nodes that start from now on use mutual TLS.</summary>
    public TestAuthority UseTls()
    {
        var authority = new TestAuthority(Ward.Own(new ScratchFolder()));
        (Ward.Setting["Cluster__Tls__Certificate"], Ward.Setting["Cluster__Tls__Key"], Ward.Setting["Cluster__Tls__Authority"]) = (authority.PemFile, authority.KeyFile, authority.RootFile);
        return authority;
    }

    public async Task StartAsync(params string[] names)
    {
        await Redis.StartAsync();
        Nodes.AddRange(names.Select(name => new TestNode(name, Ward)));
        await Nodes[0].StartAsync();
        await Task.WhenAll(Nodes.Skip(1).Select(node => node.StartAsync()));
        Stations.AddRange(Nodes.Select((_, index) => Ward.Own(new RovingStation(Nodes, index))));
    }

    public LiveBeds OpenBeds(int count, double speed)
    {
        beds = count;
        return Ward.Own(new LiveBeds(count, Ward.Lsl, speed));
    }

    public async Task<TestNode> LeaderAsync()
    {
        TestNode? leader = null;
        await TestWard.UntilAsync(async () => (leader = await Up.ToAsyncEnumerable().FirstOrDefaultAsync(async (node, _) => await node.MetricAsync("streamdetect_cluster_leader") == 1)) is not null);
        return leader!;
    }

    /// <summary>Until every bed is analysed by just one of the nodes that are up.</summary>
    public Task AllAnalysedAsync(Func<List<int>, bool>? sharesAreRight = null) => TestWard.UntilAsync(async () =>
    {
        var shares = await Task.WhenAll(Up.Select(node => node.AnalysingAsync()));
        return shares.SelectMany(share => share).Distinct().Count() == beds && shares.Sum(share => share.Count) == beds
            && sharesAreRight?.Invoke([.. shares.Select(share => share.Count)]) != false;
    });

    /// <summary>Until the beds are spread evenly, and each is kept in reserve. Returns an event after which the alarms are not those of a slow start.</summary>
    public async Task<ulong> SettledAsync()
    {
        await AllAnalysedAsync(shares => shares.Max() - shares.Min() <= 1);
        var leader = await LeaderAsync();
        await TestWard.UntilAsync(async () => await leader.MetricAsync("streamdetect_cluster_beds_without_reserve") == 0);
        await TestWard.UntilAsync(async () => (await leader.Alarms.ListAlarmsAsync(new() { ActiveOnly = true })).Alarms.All(alarm => alarm.Bed.Length > 0));
        using var call = leader.Alarms.WatchAlarms(new());
        return (await call.ResponseStream.ReadAllAsync().FirstAsync(message => message.Heartbeat is not null)).Heartbeat.Position.Sequence;
    }

    /// <summary>Every station has had the same events in the same order as the stored journal, and nothing happens twice in it.</summary>
    public async Task<List<WatchAlarmsResponse>> AssertOneHistoryAsync()
    {
        var export = await Ward.Start("journal", "export").WaitForExitAsync();
        Assert.True(export.ExitCode == 0, export.Error);
        List<WatchAlarmsResponse> stored = [.. export.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(WatchAlarmsResponse.Parser.ParseJson)];
        foreach (var station in Stations)
        {
            await station.HearAsync(message => message.Sequence >= stored[^1].Sequence);
            Assert.Equal(stored, station.Events.TakeWhile(message => message.Sequence <= stored[^1].Sequence).Select(message => new WatchAlarmsResponse(message) { NotStored = false }));
        }

        Assert.Distinct(stored.Select(message => new WatchAlarmsResponse(message) { Sequence = 0 }));
        Assert.Distinct(stored.Where(message => message.Change is AlarmChange.Raised or AlarmChange.Acknowledged or AlarmChange.Ended).Select(message => (message.Alarm.Id, message.Change)));
        return stored;
    }

    public void Dispose()
    {
        Nodes.ForEach(node => TestContext.Current.TestOutputHelper?.WriteLine($"Node {node.Name}:\n{node.Process?.Error}"));
        Ward.Dispose();
    }
}
