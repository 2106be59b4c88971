using System.Diagnostics;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Cluster;

public sealed class ReturnTests : IDisposable
{
    private readonly TestCluster cluster = new();

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public void Dispose() => cluster.Dispose();

    [Fact]
    public async Task A_paused_leader_is_replaced_and_joins_again_and_a_rolling_restart_loses_nothing()
    {
        await cluster.StartAsync("a", "b", "c");
        var beds = cluster.OpenBeds(6, speed: 2);
        var settled = await cluster.SettledAsync();
        var (paused, station) = (cluster.Nodes[0], cluster.Stations[1]);
        var (bed, idle) = await paused.AnalysingAsync() is [var first, var second] ? (first, second) : throw new InvalidOperationException("The node should have two beds.");

        // The paused node's sockets keep the seizure too, and it analyses that when it wakes.
        await paused.SignalAsync("STOP");
        beds.Seize(bed);
        var seizure = (await station.HearAsync(AlarmKind.Seizure, AlarmChange.Raised, bed)).Alarm;
        await station.HearAsync(AlarmKind.BedsMoving, AlarmChange.Ended, after: settled);
        await paused.SignalAsync("CONT");
        await paused.ListeningAsync();
        Assert.Contains("has had to leave the cluster", paused.Process.Error, StringComparison.Ordinal);
        await cluster.SettledAsync();
        Assert.Single(station.Events, message => message is { Change: AlarmChange.Raised, Alarm.Kind: AlarmKind.Seizure });

        var label = (await paused.Beds.AdmitPatientAsync(new() { Bed = idle, Label = "Next", User = "nurse" }, cancellationToken: Cancel)).Bed.Admission;
        var before = station.Events[^1].Sequence;
        foreach (var node in cluster.Nodes.Skip(1).Append(paused))
        {
            await cluster.SettledAsync();
            var since = Stopwatch.StartNew();
            await node.SignalAsync("TERM");
            Assert.Equal(0, (await node.Process.WaitForExitAsync()).ExitCode);
            Console.WriteLine($"Stopped after {since.Elapsed.TotalSeconds:0.0} s");
            await Task.WhenAll(node.StartAsync(), cluster.AllAnalysedAsync());
        }

        await cluster.AllAnalysedAsync();
        Assert.Equal(label, (await paused.Beds.ListBedsAsync(new(), cancellationToken: Cancel)).Beds.Single(listed => listed.Name == idle).Admission);
        Assert.Contains(seizure.Id, (await paused.Alarms.ListAlarmsAsync(new() { ActiveOnly = true }, cancellationToken: Cancel)).Alarms.Select(alarm => alarm.Id));
        var moves = (await cluster.AssertOneHistoryAsync()).FindAll(message => message.Sequence > before && message.Action?.Kind == ActionKind.BedMoved);
        Assert.True(moves.Count >= 6);
        Assert.All(moves, move => Assert.Contains("kept in reserve", move.Action.Detail, StringComparison.Ordinal));
    }
}
