using System.Collections.Concurrent;
using System.Globalization;
using StreamDetect.Alarms;
using StreamDetect.Lsl;
using StreamDetect.Server.Beds;
using StreamDetect.Server.Settings;
using BedState = StreamDetect.V1.BedState;

namespace StreamDetect.Server.Cluster.Seats;

/// <summary>This node's share of the beds. It reports to the leader and carries out the answer, in turn, so a report is never older than an order.</summary>
internal sealed class NodeBeds(DaemonSettings settings, Members members, MembershipWatch watch, Ward ward, WardServices services)
{
    private static readonly TimeSpan ReportEvery = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan RetryAfter = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    // The last node may have been behind its stream. An event that comes twice does less harm than one that is missed.
    private static readonly TimeSpan Overlap = TimeSpan.FromSeconds(2);

    private readonly ConcurrentDictionary<string, HeldBed> held = [];
    private readonly List<Task> releases = [];
    private long reports;

    private TimeProvider Clock => services.Clock;

    public HeldBed? Find(string bed) => held.GetValueOrDefault(bed);

    public async Task RunAsync(CancellationToken stop)
    {
        await using var reserves = services.Reserves;
        while (true)
        {
            // Without a search, a node would seem to have no stream in reach.
            var report = ward.Claims is null ? null : Report();
            var orders = report is null ? null : await members.AskAsync(members.Leader?.Run, leader => leader.ReportAsync(report), Patience, stop);
            if (orders is not null)
            {
                await ObeyAsync(orders, stop);
            }

            await Task.WhenAny([.. releases, Task.Delay(orders is null ? RetryAfter : ReportEvery, Clock, stop)]);
            stop.ThrowIfCancellationRequested();
            foreach (var release in releases.FindAll(release => release.IsCompleted))
            {
                releases.Remove(release);
                await release;
            }
        }
    }

    /// <summary>Once the ward has stopped: tells the leader that the beds are free, so that they move without waiting for a failure to be noticed.</summary>
    public async Task LeaveAsync(CancellationToken patience)
    {
        ReleaseAllBut([]);
        await Task.WhenAll(releases).WaitAsync(patience);
        var last = new NodeReport(members.Self.Run, members.Self.Name, ++reports) { Settings = settings.SharedDigest, IsLeaving = true };
        await members.AskAsync(members.Leader?.Run, leader => leader.ReportAsync(last), Patience, patience);
    }

    private static HeldState StateOf(Bed? bed, bool isSeizing) => bed?.Status.State switch
    {
        null or BedState.Vacant or BedState.Standby => HeldState.Idle,
        BedState.Starting => HeldState.Starting,
        _ when bed.Session?.IsReceiving != true => HeldState.NoStream,
        _ => isSeizing ? HeldState.Seizing : HeldState.Analysing,
    };

    private NodeReport Report()
    {
        var beds = ward.Beds.ToDictionary(bed => bed.Name);
        HashSet<string> seizing = [.. services.Desk.Feed.Snapshot().Active.Where(latest => latest.Alarm is { Kind: AlarmKind.Seizure, EndedAt: null }).Select(latest => latest.Alarm.Bed)];
        var report = new NodeReport(members.Self.Run, members.Self.Name, ++reports)
        {
            Roster = [.. ward.Roster(ward.Stored()).Select(bed => bed.Name)],
            InReach = [.. ward.Claims!.Beds],
            Warm = [.. services.Reserves.Ready],
            Settings = settings.SharedDigest,
            IsRedisAway = watch.IsRedisAway,
        };
        foreach (var (name, bed) in held)
        {
            var state = report.Held[name] = bed.IsGoing ? HeldState.Releasing : StateOf(beds.GetValueOrDefault(name), seizing.Contains(name));
            bed.From = state == HeldState.Starting ? bed.From : null;
            if (bed.From is not null)
            {
                report.Arriving.Add(new(name, bed.From, Clock.GetElapsedTime(bed.CoveredAt)));
            }
        }

        return report;
    }

    private async Task ObeyAsync(Orders orders, CancellationToken stop)
    {
        var orderedAt = Clock.GetTimestamp();
        HashSet<string> wanted = [.. orders.Run.Select(order => order.Bed)];
        ReleaseAllBut(wanted);

        var arrivals = orders.Run.Where(order => !held.ContainsKey(order.Bed)).ToList();
        if (arrivals.Count > 0)
        {
            await services.Desk.CatchUpAsync().WaitAsync(stop);
            services.Desk.Adopt(arrivals.Select(order => order.Bed).ToHashSet());
        }

        // In this order, so that a bed that has just been removed is in neither.
        HashSet<string> running = [.. ward.Beds.Select(bed => bed.Name)];
        var stored = ward.Stored();
        var roster = ward.Roster(stored).ToDictionary(bed => bed.Name);
        foreach (var order in arrivals)
        {
            stop.ThrowIfCancellationRequested();
            Arrive(order, roster.GetValueOrDefault(order.Bed), stored.GetValueOrDefault(order.Bed), Before(orderedAt, order.Uncovered));
        }

        // The stream of a removed bed can come back before the leader has forgotten the bed.
        foreach (var name in wanted.Except(running).Except(arrivals.Select(order => order.Bed)).Where(name => Find(name) is { IsGoing: false } && roster.ContainsKey(name)))
        {
            ward.Take(roster[name], stored.GetValueOrDefault(name));
        }

        await services.Reserves.KeepAsync(orders.Reserve.ToDictionary(bed => bed, bed => OnlyStreamOf(bed, stored.GetValueOrDefault(bed)?.Pin)));
    }

    private StreamInfo? OnlyStreamOf(string bed, StreamPin? pin) =>
        ward.Claims!.StreamsOf(bed).FindAll(stream => pin is null || pin == Monitoring.PinOf(stream)) is [var only] ? only : null;

    private long Before(long timestamp, TimeSpan span) => timestamp - (long)(span.TotalSeconds * Clock.TimestampFrequency);

    private void Arrive(Assignment order, BedSettings? bed, BedRecord? stored, long coveredAt)
    {
        if (bed is null)
        {
            ward.Retire(order.Bed, stored is not null);
        }
        else
        {
            var isWarm = stored is { IsMonitored: true, Admission.Time: var admitted }
                && services.Reserves.Promise(bed.Name, Before(Clock.GetTimestamp(), Clock.GetUtcNow() - admitted), Before(coveredAt, Overlap));
            if (order.From is not null && stored is not null)
            {
                RecordMove(order, stored.IsMonitored, isWarm);
            }

            ward.Take(bed, stored);
        }

        held[order.Bed] = new HeldBed(order.From, coveredAt);
    }

    private void RecordMove(Assignment order, bool isMonitored, bool isWarm)
    {
        var eeg = !isMonitored ? ""
            : string.Create(CultureInfo.InvariantCulture, $" It was last analysed {order.Uncovered.TotalSeconds:0.0} s before. ")
            + (isWarm ? "The latest EEG was kept in reserve, and is analysed now." : "Too little EEG was in reserve, so a window has to fill first.");
        _ = services.Desk.RecordAsync(new(Clock.GetUtcNow(), ActionKind.BedMoved, order.Bed, WardAction.Daemon, $"From node {order.From} to node {members.Self.Name}.{eeg}"));
    }

    private void ReleaseAllBut(HashSet<string> wanted) =>
        releases.AddRange(held.Where(pair => !pair.Value.IsGoing && !wanted.Contains(pair.Key)).Select(pair => ReleaseAsync(pair.Key, pair.Value)));

    private async Task ReleaseAsync(string name, HeldBed seat)
    {
        await seat.CloseAsync();
        if (ward.Beds.FirstOrDefault(bed => bed.Name == name) is { } running)
        {
            await ward.ReleaseAsync(running);
        }

        await services.Desk.ReleaseAsync(name);
        held.TryRemove(name, out _);
    }
}
