using StreamDetect.Cli.Tests.Ward;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Cluster;

public sealed class OutageTests : IDisposable
{
    private readonly TestCluster cluster = new();

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public void Dispose() => cluster.Dispose();

    [Fact]
    public async Task Without_Redis_or_PostgreSQL_the_beds_are_analysed_and_the_stations_are_told()
    {
        await cluster.StartAsync("a", "b", "c");
        var beds = cluster.OpenBeds(3, speed: 2);
        var settled = await cluster.SettledAsync();
        var (leader, other, station) = (cluster.Nodes[0], cluster.Nodes[1], cluster.Stations[2]);
        var (leadersBed, othersBed) = ((await leader.AnalysingAsync())[0], (await other.AnalysingAsync())[0]);

        cluster.Redis.Stop();
        cluster.Postgres.Stop();
        beds.Seize(othersBed);
        var degraded = (await station.HearAsync(AlarmKind.ClusterDegraded, AlarmChange.Raised, after: settled)).Alarm;
        Assert.StartsWith("Redis does not answer.", degraded.Message, StringComparison.Ordinal);
        await station.HearAsync(AlarmKind.JournalNotStoring, AlarmChange.Raised, after: settled);
        var seizure = await station.HearAsync(AlarmKind.Seizure, AlarmChange.Raised, othersBed);
        Assert.True(seizure.NotStored);
        foreach (var id in new[] { degraded.Id, seizure.Alarm.Id })
        {
            Assert.NotNull((await cluster.Nodes[2].Alarms.AcknowledgeAlarmAsync(new() { AlarmId = id, User = "nurse" }, cancellationToken: Cancel)).Alarm.Acknowledgement);
        }

        // Redis comes back empty, and must still do for a failover. The events that wait then outlive their writer.
        await cluster.Redis.StartAsync();
        await station.HearAsync(AlarmKind.ClusterDegraded, AlarmChange.Ended, after: settled);
        await leader.SignalAsync("KILL");
        beds.Seize(leadersBed);
        Assert.True((await station.HearAsync(AlarmKind.Seizure, AlarmChange.Raised, leadersBed)).NotStored);
        Assert.InRange(await other.MetricAsync("streamdetect_journal_unstored_events"), 1, 1000);

        cluster.Postgres.Start();
        await TestWard.UntilAsync(async () => (await other.Alarms.ListAlarmsAsync(new() { ActiveOnly = true }, cancellationToken: Cancel)).Alarms.All(alarm => alarm.Kind == AlarmKind.Seizure));
        var history = await cluster.AssertOneHistoryAsync();
        Assert.Contains(history, message => message.Sequence == seizure.Sequence && message.Alarm.Id == seizure.Alarm.Id);
        Assert.DoesNotContain("has had to leave", other.Process.Error, StringComparison.Ordinal);
        await WithoutALeaderTheHeartbeatsStopAsync();
    }

    // With Redis away nobody can replace a leader. A station takes the silence for a lost daemon.
    private async Task WithoutALeaderTheHeartbeatsStopAsync()
    {
        var leader = await cluster.LeaderAsync();
        var last = cluster.Up.Single(node => node != leader);
        using var call = last.Alarms.WatchAlarms(new() { OmitSpikes = true }, cancellationToken: Cancel);
        cluster.Redis.Stop();
        await leader.SignalAsync("KILL");
        var (next, heard) = (call.ResponseStream.MoveNext(Cancel), 0);
        for (; await Task.WhenAny(next, Task.Delay(TimeSpan.FromSeconds(2.5), Cancel)) == next; next = call.ResponseStream.MoveNext(Cancel))
        {
            Assert.InRange(heard += call.ResponseStream.Current?.Heartbeat is null ? 0 : 1, 0, 30);
        }

        await cluster.Redis.StartAsync();
        await cluster.AllAnalysedAsync();
        Assert.True(await next);
    }
}
