using System.Diagnostics;
using Grpc.Core;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Cluster;

/// <summary>tests/soak/failover.sh runs this with whole caps, and judges the times that it prints.</summary>
public sealed class FailoverTests : IDisposable
{
    private readonly TestCluster cluster = new();

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public void Dispose() => cluster.Dispose();

    [Fact]
    public async Task Any_node_serves_every_bed_and_twenty_beds_outlive_their_node()
    {
        await cluster.StartAsync("a", "b", "c");
        var beds = cluster.OpenBeds(60, speed: 1);
        var settled = await cluster.SettledAsync();
        var (doomed, station) = (cluster.Nodes[Environment.GetEnvironmentVariable("STREAMDETECT_VICTIM") == "follower" ? 2 : 0], cluster.Stations[1]);
        var (other, lost) = (cluster.Nodes[1], await doomed.AnalysingAsync());
        Assert.Equal(20, lost.Count);

        // One alarm is left unanswered across the failure, and one seizure happens in the dark.
        beds.Seize(lost[0]);
        await ServesABedOfAnotherNodeAsync(other, lost[1], station);
        var unanswered = (await station.HearAsync(AlarmKind.Seizure, AlarmChange.Raised, lost[0])).Alarm;
        var admissions = await AdmissionsAsync(other);
        using var enough = new CancellationTokenSource();
        var changes = ChangeSensitivityAsync(other, (await other.AnalysingAsync())[0], enough.Token);
        beds.Seize(lost[2]);
        await Task.Delay(200, Cancel);
        var since = Stopwatch.StartNew();
        await doomed.SignalAsync("KILL");

        await cluster.AllAnalysedAsync();
        Console.WriteLine($"Analysed again after {since.Elapsed.TotalSeconds:0.0} s");
        await enough.CancelAsync();
        var blind = (await station.HearAsync(AlarmKind.BedsMoving, AlarmChange.Ended, after: settled)).Alarm;
        Assert.Matches($@"^20 beds of node {doomed.Name} had no analysis for up to \d+\.\d s: {string.Join(", ", lost)}\.$", blind.Message);
        await station.HearAsync(AlarmKind.Seizure, AlarmChange.Raised, lost[2]);
        Assert.Equal("nurse", (await other.Alarms.AcknowledgeAlarmAsync(new() { AlarmId = unanswered.Id, User = "nurse" }, cancellationToken: Cancel)).Alarm.Acknowledgement.User);
        Assert.Equal(admissions, await AdmissionsAsync(other));

        var history = await cluster.AssertOneHistoryAsync();
        var moves = history.FindAll(message => message.Action?.Kind == ActionKind.BedMoved && message.Sequence > settled && lost.Contains(message.Action.Bed));
        Assert.Equal(lost, moves.Select(move => move.Action.Bed).Distinct().Order());
        Assert.All(moves, move => Assert.EndsWith("kept in reserve, and is analysed now.", move.Action.Detail, StringComparison.Ordinal));
        Assert.Equal(await changes, history.Count(message => message.Action is { Kind: ActionKind.SensitivitySet, User: "busy" }));
    }

    private static async Task<List<string>> AdmissionsAsync(TestNode node) => [.. (await node.Beds.ListBedsAsync(new(), cancellationToken: Cancel)).Beds.Select(bed => bed.Admission.Id)];

    /// <summary>Keeps entries in flight. Returns how many were confirmed.</summary>
    private static async Task<int> ChangeSensitivityAsync(TestNode node, string bed, CancellationToken enough)
    {
        var done = 0;
        for (; !enough.IsCancellationRequested; done++)
        {
            await node.Beds.SetSensitivityAsync(new() { Bed = bed, User = "busy" }, cancellationToken: Cancel);
            await Task.Delay(5, Cancel);
        }

        return done;
    }

    private static async Task ServesABedOfAnotherNodeAsync(TestNode node, string bed, RovingStation station)
    {
        var listed = (await node.Beds.ListBedsAsync(new(), cancellationToken: Cancel)).Beds;
        Assert.Equal(Enumerable.Range(1, 60).Select(number => $"bed-{number:00}"), listed.Select(each => each.Name));
        Assert.All(listed, each => Assert.Equal(BedState.Analysing, each.State));
        Assert.Equal(60, (await node.Beds.ListTrendsAsync(new(), cancellationToken: Cancel)).Beds.Count);
        Assert.NotEmpty((await node.Beds.ReadSignalAsync(new() { Bed = bed }, cancellationToken: Cancel)).Signal.Runs);
        Assert.Contains("\"runs\":[{", (await node.Http.GetStringAsync($"/v1/beds:readSignal?bed={bed}", Cancel)).Replace(" ", "", StringComparison.Ordinal), StringComparison.Ordinal);
        await station.HearAsync(message => message.Spike?.Bed == bed);

        var missing = await Assert.ThrowsAsync<RpcException>(() => node.Beds.ReadSignalAsync(new() { Bed = "nowhere" }, cancellationToken: Cancel).ResponseAsync);
        var refused = await Assert.ThrowsAsync<RpcException>(() => node.Beds.SetSensitivityAsync(new() { Bed = bed, Sensitivity = "psychic" }, cancellationToken: Cancel).ResponseAsync);
        Assert.Equal((StatusCode.NotFound, StatusCode.FailedPrecondition), (missing.StatusCode, refused.StatusCode));
        Assert.Contains("psychic", refused.Status.Detail, StringComparison.Ordinal);
    }
}
