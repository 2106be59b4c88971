using StreamDetect.Alarms;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Server.Cluster.Seats;

namespace StreamDetect.Server.Cluster;

/// <summary>The leader's work besides the journal: it deals out the beds, and raises the cluster's own alarms.</summary>
internal sealed class Coordinator(Members members, Leadership leadership, MembershipWatch watch, AlarmDesk desk, TimeProvider clock)
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan SilentAfter = TimeSpan.FromSeconds(10);

    private readonly Lock gate = new();
    private readonly long startedAt = clock.GetTimestamp();
    private readonly Dictionary<string, TimeSpan> heardAt = [];
    private Dictionary<string, TimeSpan> withoutRedisSince = [];
    private Seating? seating;

    public int BedsWaiting => Read(plan => plan.Waiting(Now).Count);

    /// <inheritdoc cref="Seating.BedsWithoutReserve"/>
    public int BedsWithoutReserve => Read(plan => plan.BedsWithoutReserve);

    /// <summary>Whether this node leads, and some bed has yet to reach a node that is there to take it.</summary>
    public bool IsHandingOver => Read(plan => !plan.IsAllTaken && plan.Reports.Any(report => !report.IsLeaving));

    private TimeSpan Now => clock.GetElapsedTime(startedAt);

    public Orders? Hear(NodeReport report)
    {
        using var held = gate.EnterScope();
        if (seating is null || !leadership.IsLeading || !watch.IsConfirmed || !members.Runs.Contains(report.Node) || !seating.Hear(report, Now))
        {
            return null;
        }

        heardAt[report.Node] = Now;
        seating.Plan(members.Runs, JournalledBeds(), Now);
        return seating.OrdersFor(report.Node, Now);
    }

    public Whereabouts? Find(string bed) => Read(plan => plan.Find(bed));

    /// <param name="duties">What else only the leader does. It is cancelled when this node no longer leads.</param>
    public async Task RunAsync(Func<CancellationToken, Task> duties, CancellationToken stop)
    {
        using var timer = new PeriodicTimer(LookEvery, clock);
        do
        {
            if (leadership.IsLeading)
            {
                await LeadAsync(duties, timer, stop);
            }

            desk.Report("", AlarmKind.BedsMoving, null);
            desk.Report("", AlarmKind.ClusterDegraded, null);
        }
        while (await timer.WaitForNextTickAsync(stop));
    }

    private async Task LeadAsync(Func<CancellationToken, Task> duties, PeriodicTimer timer, CancellationToken stop)
    {
        var (reign, blindTime) = (leadership.Reign, new BlindTime());

        // The plan must know every bed that the last leader's journal had.
        await desk.CatchUpAsync().WaitAsync(stop);
        Begin(new Seating(members.Self.Run, leadership.Predecessor is var (name, at) ? (name, clock.GetElapsedTime(startedAt, at)) : null));
        using var leading = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var others = duties(leading.Token);
        try
        {
            while (leadership.Reign == reign && !others.IsFaulted && await timer.WaitForNextTickAsync(stop))
            {
                desk.Report("", AlarmKind.BedsMoving, blindTime.Describe(Read(plan => plan.Waiting(Now))!, Now));
                desk.Report("", AlarmKind.ClusterDegraded, Read(Degradation));
                await EndOrphansAsync(stop);
            }
        }
        finally
        {
            Begin(null);
            await leading.CancelAsync();
            await others.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await (others.IsFaulted ? others : Task.CompletedTask);
    }

    private void Begin(Seating? plan)
    {
        using var held = gate.EnterScope();
        seating = plan;
        heardAt.Clear();
        withoutRedisSince.Clear();
    }

    private T? Read<T>(Func<Seating, T> read)
    {
        using var held = gate.EnterScope();
        return seating is null ? default : read(seating);
    }

    private Dictionary<string, bool> JournalledBeds()
    {
        var beds = desk.Feed.Standing().Where(action => action.BedRecord is not null).ToDictionary(action => action.Bed, action => action.BedRecord!.IsMonitored);
        foreach (var latest in desk.Feed.Snapshot().Active.Where(latest => latest.Alarm.Bed.Length > 0))
        {
            beds.TryAdd(latest.Alarm.Bed, false);
        }

        return beds;
    }

    private string? Degradation(Seating plan)
    {
        heardAt.Keys.Except(members.Runs).ToList().ForEach(run => heardAt.Remove(run));
        var silent = members.All.Where(node => !heardAt.TryAdd(node.Run, Now) && Now - heardAt[node.Run] > SilentAfter).Select(node => $"Node {node.Name} is a member, but does not answer.");
        var own = plan.Reports.FirstOrDefault(report => report.Node == members.Self.Run)?.Settings;
        var odd = plan.Reports.Where(report => own is not null && report.Settings != own).Select(report => report.Name).Order(StringComparer.Ordinal)
            .Select(name => $"Node {name} has other beds, channels, sensitivities or models in its settings than node {members.Self.Name}.");
        withoutRedisSince = plan.Reports.Where(report => report.IsRedisAway && !watch.IsRedisAway).Select(report => report.Name).Distinct()
            .ToDictionary(name => name, name => withoutRedisSince.GetValueOrDefault(name, Now));
        string[] redis = watch.IsRedisAway ? ["Redis does not answer. The beds are analysed, but no node can join, or take over from one that fails."] : AloneWithoutRedis();
        return string.Join(" ", [.. redis, .. silent, .. odd]) is { Length: > 0 } causes ? causes : null;
    }

    // Nodes notice Redis going and coming some seconds apart.
    private string[] AloneWithoutRedis() =>
        [.. withoutRedisSince.Where(node => Now - node.Value > SilentAfter).Select(node => $"Node {node.Key} cannot reach Redis, so it could not take over from the leader.").Order(StringComparer.Ordinal)];

    private async Task EndOrphansAsync(CancellationToken stop)
    {
        if (Orphans().Count > 0)
        {
            // Before, so that their nodes' last words are in. After, so that none is ended twice.
            await desk.CatchUpAsync().WaitAsync(stop);
            Orphans().ForEach(desk.EndOrphan);
            await desk.CatchUpAsync().WaitAsync(stop);
        }

        List<Alarm> Orphans() => [.. desk.Feed.Snapshot().Active.Select(latest => latest.Alarm).Where(alarm => alarm.Bed.Length == 0 && !members.Runs.Contains(alarm.Owner ?? ""))];
    }
}
