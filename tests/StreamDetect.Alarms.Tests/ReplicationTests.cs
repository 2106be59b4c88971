using StreamDetect.Alarms.Delivery;
using StreamDetect.Alarms.Journal;
using StreamDetect.Alarms.Journal.Postgres;
using StreamDetect.Alarms.Journal.Replication;

namespace StreamDetect.Alarms.Tests;

/// <summary>Two nodes' replicas on real PostgreSQL, joined by a link that loses messages and whose leader dies.</summary>
[Collection(nameof(PostgresServer))]
public sealed class ReplicationTests : JournalTest, ISequencerLink, IAsyncDisposable
{
    private readonly PostgresDatabase database = new(PostgresServer.Shared.NewDatabase());
    private readonly List<Sequencer> sequencers = [];
    private readonly JournalReplica[] nodes;
    private Func<Mishap> next = () => Mishap.None;

    public ReplicationTests()
    {
        nodes = [new("a", database, this, TimeProvider.System, Cancel), new("b", database, this, TimeProvider.System, Cancel)];
        Succeed();
        Array.ForEach(nodes, node => node.OpenAsync(Cancel).GetAwaiter().GetResult());
    }

    private enum Mishap { None, RequestLost, ReplyLost, LeaderDiesBefore, LeaderDiesAfter }

    bool ISequencerLink.IsLeading => false;

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Whatever_is_lost_on_the_way_each_entry_becomes_one_event_and_every_node_has_one_order(int seed)
    {
        var random = new Random(seed);
        next = () => random.Next(12) is < 5 and var mishap ? (Mishap)mishap : Mishap.None;
        List<JournalEvent>[] seen = [[], []];
        List<string> sent = [];
        for (var round = 0; round < 20; round++)
        {
            var (node, ids) = (random.Next(2), Enumerable.Range(sent.Count, random.Next(1, 4)).Select(number => $"{number}").ToList());
            sent.AddRange(ids);
            seen[node].AddRange(nodes[node].Append([.. ids.Select(id => Raised(id))]));
        }

        next = () => Mishap.None;
        Array.ForEach([0, 1], node => seen[node].AddRange(nodes[node].Append([])));
        Assert.True(sequencers.Count > 2);
        Assert.Equal(sent, seen[0].Cast<AlarmEvent>().Select(entry => entry.Alarm.Id));
        Assert.Equal(seen[0], seen[1]);
        Assert.Equal(seen[0], nodes[1].ReadAfter(0, 1000));
    }

    [Fact]
    public async Task A_bed_s_alarms_admission_and_burden_go_with_it_to_another_desk()
    {
        await using var first = new AlarmDesk(nodes[0], Clock, node: new("a", "a"));
        await using var second = new AlarmDesk(nodes[1], Clock, node: new("b", "b"));
        first.Admit("bed", "stay");
        first.Report("bed", AlarmKind.PoorSignal, "T7 is flat.");
        first.SeizureDetected("bed", RulesBench.DetectionEndingAt(10), Clock.GetUtcNow().AddSeconds(-20), "");
        first.SeizureDetected("bed", RulesBench.DetectionEndingAt(20), Clock.GetUtcNow().AddSeconds(-20), "");
        first.Report("", AlarmKind.Overloaded, "Too much.");
        await first.ReleaseAsync("bed");

        await second.CatchUpAsync();
        second.Adopt(new HashSet<string> { "bed" });
        second.Report("bed", AlarmKind.PoorSignal, "T7 is flat.");
        Assert.Equal((null, TimeSpan.FromSeconds(5 + 5)), (first.BurdenOf("bed"), second.BurdenOf("bed")?.InLastHour));
        Clock.Advance(TimeSpan.FromMinutes(2));
        await Task.WhenAll(first.CatchUpAsync(), second.CatchUpAsync());
        await first.CatchUpAsync();

        var events = first.Feed.ReadAfter(0).Cast<AlarmEvent>().ToList();
        Assert.Equal(["T7 is flat.", "Seizure detected.", "Node a: Too much."], events.Where(entry => entry.Update.Change == AlarmChange.Raised).Select(entry => entry.Alarm.Message));
        Assert.Equal("stay", Assert.Single(events, entry => entry.Update.Change == AlarmChange.Escalated).Alarm.AdmissionId);
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(sequencers.Select(sequencer => sequencer.DisposeAsync().AsTask()));
        database.Dispose();
        Dispose();
    }

    async Task<Bulletin?> ISequencerLink.ExchangeAsync(Submission submission, CancellationToken cancellation)
    {
        var mishap = next();
        var bulletin = mishap is Mishap.RequestLost or Mishap.LeaderDiesBefore ? null : await sequencers[^1].ExchangeAsync(submission).ConfigureAwait(false);
        if (mishap is Mishap.LeaderDiesBefore or Mishap.LeaderDiesAfter)
        {
            Succeed();
        }

        return mishap == Mishap.None ? bulletin : null;
    }

    // The old one is left running, as a paused leader is.
    private void Succeed() => sequencers.Add(Sequencer.TakeOver(database, nodes[sequencers.Count % 2], TimeProvider.System, new()));
}
