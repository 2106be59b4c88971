using System.Net;
using Grpc.Core;
using Orleans.Clustering.Redis;
using StackExchange.Redis;
using StreamDetect.Alarms.Journal.Postgres;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Server.Cluster;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Cluster;

/// <summary>Real nodes that lose Redis. Where there is only one, the test does in Redis and PostgreSQL what the rest of a cluster would.</summary>
public sealed class CutOffTests : IDisposable
{
    private const string Version = "Version";

    private readonly TestCluster cluster = new();
    private readonly RedisKey list = RedisClusteringOptions.DefaultCreateRedisKey(new() { ClusterId = SiloHost.ClusterId, ServiceId = SiloHost.ClusterId });

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public void Dispose() => cluster.Dispose();

    [Fact]
    public async Task A_leader_mends_an_old_list_of_members_and_once_cut_off_and_replaced_it_claims_nothing()
    {
        cluster.Ward.Setting["Beds__0__Name"] = "bed";
        await cluster.StartAsync("a");
        var node = cluster.Nodes[0];
        await node.Beds.AdmitPatientAsync(new() { Bed = "bed", Label = "First" }, cancellationToken: Cancel);
        await using var connection = await ConnectAsync();
        var redis = connection.GetDatabase();
        var entry = (await redis.HashKeysAsync(list)).Single(field => field != Version);

        // Redis comes back with what it saved before the node joined.
        await redis.ScriptEvaluateAsync($"redis.call('DEL', KEYS[1]) redis.call('HSET', KEYS[1], '{Version}', 0)", [list]);
        await TestWard.UntilAsync(async () => await redis.HashGetAsync(list, Version) != 0);
        Assert.True(await redis.HashExistsAsync(list, entry));
        Assert.Equal(1, await node.MetricAsync("streamdetect_cluster_leader"));

        // The node still reaches PostgreSQL, where its successor has taken the journal.
        await redis.ExecuteAsync("ACL", "SETUSER", "default", "resetkeys");
        await redis.HashIncrementAsync(list, Version);
        await redis.HashDeleteAsync(list, entry);
        using var database = new PostgresDatabase($"{cluster.Ward.Setting["Cluster__Postgres"]};Timeout=60;Command Timeout=60");
        await QueryAsync("UPDATE writer SET term = term + 1, token = 'successor'");
        await TestWard.UntilAsync(async () => await node.MetricAsync("streamdetect_cluster_leader") == 0);
        using var admitting = node.Beds.AdmitPatientAsync(new() { Bed = "bed", Label = "Second" }, cancellationToken: Cancel);
        await TestWard.UntilAsync(async () =>
        {
            Assert.Equal("successor", await QueryAsync("SELECT token FROM writer"));
            using var health = await node.Http.GetAsync("/healthz", Cancel);
            return health.StatusCode == HttpStatusCode.ServiceUnavailable;
        });

        await redis.ExecuteAsync("ACL", "SETUSER", "default", "allkeys");
        await Assert.ThrowsAsync<RpcException>(() => admitting.ResponseAsync);
        await node.ListeningAsync();
        Assert.Equal("First", (await node.Beds.ListBedsAsync(new(), cancellationToken: Cancel)).Beds.Single().Admission.Label);

        async Task<object?> QueryAsync(string sql)
        {
            await using var command = database.Source.CreateCommand(sql);
            return await command.ExecuteScalarAsync(Cancel);
        }
    }

    [Fact]
    public async Task A_node_outlasts_a_Redis_that_hangs_until_the_connection_is_given_up()
    {
        // The client gives up after four timeouts, and cancels the commands that wait.
        cluster.Ward.Setting["Cluster__Redis"] += ",syncTimeout=1500,asyncTimeout=1500";
        await cluster.StartAsync("a");

        await cluster.Redis.SignalAsync("STOP");
        var raised = await cluster.Stations[0].HearAsync(AlarmKind.ClusterDegraded, AlarmChange.Raised);
        await Task.Delay(TimeSpan.FromSeconds(7), Cancel);
        await cluster.Redis.SignalAsync("CONT");

        Assert.Equal(1, await cluster.Nodes[0].MetricAsync("streamdetect_cluster_leader"));
        await cluster.Stations[0].HearAsync(AlarmKind.ClusterDegraded, AlarmChange.Ended, after: raised.Sequence);
    }

    [Fact]
    public async Task A_follower_that_alone_cannot_reach_Redis_is_named()
    {
        await cluster.StartAsync("a");
        await using var connection = await ConnectAsync();
        var redis = connection.GetDatabase();
        await redis.ExecuteAsync("ACL", "SETUSER", "b", "on", ">secret", "allkeys", "allchannels", "allcommands");
        cluster.Ward.Setting["Cluster__Redis"] += ",user=b,password=secret";
        cluster.Nodes.Add(new("b", cluster.Ward));
        await cluster.Nodes[1].StartAsync();

        await redis.ExecuteAsync("ACL", "SETUSER", "b", "resetkeys");
        var named = await cluster.Stations[0].HearAsync(message => message.Alarm is { Kind: AlarmKind.ClusterDegraded, Message: "Node b cannot reach Redis, so it could not take over from the leader." });

        await redis.ExecuteAsync("ACL", "SETUSER", "b", "allkeys");
        await cluster.Stations[0].HearAsync(AlarmKind.ClusterDegraded, AlarmChange.Ended, after: named.Sequence);
    }

    // As a user of its own, so that the node's can be shut out.
    private async Task<ConnectionMultiplexer> ConnectAsync()
    {
        var server = $"127.0.0.1:{cluster.Redis.Port},allowAdmin=true,connectTimeout=60000,asyncTimeout=60000";
        await using var first = await ConnectionMultiplexer.ConnectAsync(server);
        await first.GetDatabase().ExecuteAsync("ACL", "SETUSER", "others", "on", ">secret", "allkeys", "allchannels", "allcommands");
        return await ConnectionMultiplexer.ConnectAsync($"{server},user=others,password=secret");
    }
}
