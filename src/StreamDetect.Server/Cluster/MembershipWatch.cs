using Microsoft.Extensions.Options;
using Orleans.Clustering.Redis;
using Orleans.Configuration;
using StackExchange.Redis;

namespace StreamDetect.Server.Cluster;

/// <summary>Keeps looking at this node's own entry in Redis: whether Redis answers, and whether the node is still a member.</summary>
internal sealed class MembershipWatch(
    IConnectionMultiplexer redis, IMembershipTable table, ILocalSiloDetails self, IOptions<ClusterOptions> cluster, Expulsion expulsion, TimeProvider clock)
{
    // Orleans raises it with each change of membership.
    private const string VersionField = "Version";

    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan AwayAfter = TimeSpan.FromSeconds(2.5);

    // Less than the others take to declare a node dead.
    private static readonly TimeSpan ConfirmedFor = TimeSpan.FromSeconds(2.75);

    private readonly RedisKey key = RedisClusteringOptions.DefaultCreateRedisKey(cluster.Value);
    private HashEntry[] copy = [];
    private long lookedAt = clock.GetTimestamp();
    private long answeredAt = clock.GetTimestamp();

    /// <summary>False just after the process was paused, until it knows that it was not replaced meanwhile. While Redis is away, nobody is.</summary>
    public bool IsConfirmed => !expulsion.Reason.IsCompleted && clock.GetElapsedTime(Volatile.Read(ref lookedAt)) < ConfirmedFor;

    public bool IsRedisAway => clock.GetElapsedTime(Volatile.Read(ref answeredAt), Volatile.Read(ref lookedAt)) > AwayAfter;

    /// <summary>Whether Redis has listed this node as a member since a timestamp.</summary>
    public bool WasListedSince(long timestamp) => Volatile.Read(ref answeredAt) >= timestamp && !expulsion.Reason.IsCompleted;

    public async Task RunAsync(CancellationToken stop)
    {
        using var timer = new PeriodicTimer(LookEvery, clock);
        do
        {
            var started = clock.GetTimestamp();
            try
            {
                await LookAsync(stop).WaitAsync(Patience, clock, stop);
                Volatile.Write(ref answeredAt, started);
            }
            catch (Exception) when (!stop.IsCancellationRequested)
            {
                // The client lets out faults of any type when it gives up a connection that hangs. Each shows as the time since the last answer.
            }

            Volatile.Write(ref lookedAt, started);
        }
        while (await timer.WaitForNextTickAsync(stop));
    }

    private static long VersionOf(HashEntry[] entries) => Array.Find(entries, entry => entry.Name == VersionField).Value is { IsNull: false } version ? (long)version : -1;

    private async Task LookAsync(CancellationToken stop)
    {
        var database = redis.GetDatabase();
        var (known, entries) = (copy, await database.HashGetAllAsync(key));
        if (VersionOf(entries) is var found && found >= VersionOf(known))
        {
            copy = entries;
        }
        else
        {
            // Redis has come back empty, or with a list that it saved earlier. Membership cannot have changed while it was away, so the last copy is right.
            var restore = database.CreateTransaction();
            restore.AddCondition(found < 0 ? Condition.HashNotExists(key, VersionField) : Condition.HashEqual(key, VersionField, found));
            _ = restore.KeyDeleteAsync(key);
            _ = restore.HashSetAsync(key, known);
            if (!await restore.ExecuteAsync())
            {
                return;
            }
        }

        var listed = await table.ReadRowAsync(self.SiloAddress, stop);
        switch (listed.TryGet(self.SiloAddress)?.Item1.Status)
        {
            // Unless the list has gone back since it was read above.
            case null when listed.Version.Version >= VersionOf(copy):
                expulsion.Expel("Redis no longer lists it");
                break;
            case SiloStatus.Dead:
                expulsion.Expel();
                break;
        }
    }
}
