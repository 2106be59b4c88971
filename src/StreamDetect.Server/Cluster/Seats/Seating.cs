namespace StreamDetect.Server.Cluster.Seats;

/// <summary>
/// The leader's plan of which node runs which bed. A bed gets a new owner only when the last has let go or is no longer a member,
/// so it never has two. It reads no clock and does no I/O.
/// </summary>
/// <param name="leader">The leader's own run. It takes the beds that no node's settings have, to end their alarms.</param>
/// <param name="predecessor">The last leader's name, and when it was last heard. Null when the cluster starts.</param>
internal sealed class Seating(string leader, (string Name, TimeSpan HeardAt)? predecessor)
{
    // A planned move takes about half of this.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(4);

    private readonly Dictionary<string, Seat> seats = [];
    private readonly Dictionary<string, NodeReport> reports = [];
    private List<Waiting> unheardOf = [];
    private TimeSpan? firstHeardAt;
    private bool hasHeardAll;

    public IReadOnlyCollection<NodeReport> Reports => reports.Values;

    /// <summary>The beds that would have to fill a window anew if their node failed now.</summary>
    public int BedsWithoutReserve => seats.Values.Count(seat => seat.State is not (HeldState.Idle or HeldState.NoStream) && !IsWarm(seat));

    /// <summary>Whether every bed is with a node that is staying.</summary>
    public bool IsAllTaken => seats.Values.All(seat => seat is { State: not null, Owner: { } owner } && !reports[owner].IsLeaving);

    /// <summary>The beds whose node has failed, and those that have been left alone for too long in any other way.</summary>
    public List<Waiting> Waiting(TimeSpan now) =>
    [
        .. seats.Values.Where(seat => seat.State != HeldState.Idle)
            .Select(seat => (Seat: seat, Move: seat.Move ?? (seat.Owner is { } owner ? new Move(reports[owner].Name, IsFailover: false) : null)))
            .Where(item => item.Move is not null && (item.Move.IsFailover || now - item.Seat.CoveredAt > Patience))
            .Select(item => new Waiting(item.Seat.Bed, item.Move, item.Seat.CoveredAt)),
        .. !hasHeardAll && now - firstHeardAt > Patience ? unheardOf : [],
    ];

    public Whereabouts Find(string bed) => seats.TryGetValue(bed, out var seat) ? new(Exists: true, seat.Owner) : new(Exists: !hasHeardAll, Node: null);

    /// <summary>Takes a member's report. False if it was overtaken on its way.</summary>
    public bool Hear(NodeReport report, TimeSpan now)
    {
        if (report.Number <= reports.GetValueOrDefault(report.Node)?.Number)
        {
            return false;
        }

        reports[report.Node] = report;
        foreach (var bed in report.Held.Keys.Where(bed => !seats.ContainsKey(bed)))
        {
            var arrival = report.Arriving.Find(arriving => arriving.Bed == bed);
            seats[bed] = new Seat(bed)
            {
                Owner = report.Node,
                SeatedAt = now,
                CoveredAt = now - (arrival?.Uncovered ?? TimeSpan.Zero),
                Move = arrival?.From is { } from ? new(from, IsFailover: false) : null,
            };
        }

        foreach (var seat in seats.Values.Where(seat => seat.Owner == report.Node))
        {
            Follow(seat, report, now);
        }

        return true;
    }

    /// <param name="members">The runs of the nodes that are in the cluster.</param>
    /// <param name="journalled">The beds that have a state or an active alarm in the journal, and whether each is meant to be monitored.</param>
    public void Plan(IReadOnlySet<string> members, IReadOnlyDictionary<string, bool> journalled, TimeSpan now)
    {
        DropNodesBut(members);
        if (!hasHeardAll && !members.All(reports.ContainsKey))
        {
            // The silent member may have them, so they cannot be dealt out.
            firstHeardAt ??= now;
            unheardOf = [.. journalled.Where(bed => bed.Value && !seats.ContainsKey(bed.Key)).Select(bed => new Waiting(bed.Key, null, predecessor?.HeardAt ?? firstHeardAt.Value))];
            return;
        }

        HashSet<string> beds = [.. journalled.Keys.Concat(reports.Values.SelectMany(report => report.Roster))];
        foreach (var bed in beds.Where(bed => !seats.ContainsKey(bed)))
        {
            // Before the first plan, a bed that no member has was with a node that went when the last leader did.
            seats[bed] = !hasHeardAll && predecessor is var (name, heardAt) && journalled.GetValueOrDefault(bed)
                ? new Seat(bed) { Move = new(name, IsFailover: true), CoveredAt = heardAt }
                : new Seat(bed) { CoveredAt = now };
        }

        hasHeardAll = true;
        foreach (var seat in seats.Values.ToList())
        {
            seat.IsMonitored = journalled.GetValueOrDefault(seat.Bed);
            seat.IsRecalled |= !beds.Contains(seat.Bed);
            if (seat.Owner is null && !beds.Contains(seat.Bed))
            {
                seats.Remove(seat.Bed);
            }
        }

        new Placement([.. seats.Values.Where(seat => beds.Contains(seat.Bed))], [.. reports.Values.Where(report => !report.IsLeaving)], now).Run(leader);
    }

    /// <summary>Null until every member has said what it has.</summary>
    public Orders? OrdersFor(string node, TimeSpan now) => !hasHeardAll ? null : new(
        [.. seats.Values.Where(seat => seat.Owner == node && !seat.IsRecalled).Select(seat => new Assignment(seat.Bed, seat.Move?.From, now - seat.CoveredAt))],
        [.. seats.Values.Where(seat => seat.Reserve == node).Select(seat => seat.Bed)]);

    private static void Vacate(Seat seat, Move move) =>
        (seat.Move, seat.Owner, seat.State, seat.IsRecalled, seat.IsBooked) =
            (seat.Move is { IsFailover: true } ? seat.Move : move with { IsFailover = move.IsFailover && seat.State != HeldState.Idle }, null, null, false, false);

    private static void Follow(Seat seat, NodeReport report, TimeSpan now)
    {
        if (!report.Held.TryGetValue(seat.Bed, out var state))
        {
            // Unless it had the bed, or is not to have it, the order is still on its way.
            if (seat.State is not null || seat.IsRecalled || report.IsLeaving)
            {
                Vacate(seat, new(report.Name, IsFailover: false));
            }

            return;
        }

        seat.State = state;
        if (state != HeldState.Releasing && (state != HeldState.Starting || seat.Move is null))
        {
            (seat.CoveredAt, seat.Move) = (now, null);
        }
    }

    private bool IsWarm(Seat seat) => seat.Reserve is { } reserve && reports.GetValueOrDefault(reserve)?.Warm.Contains(seat.Bed) == true;

    private void DropNodesBut(IReadOnlySet<string> members)
    {
        foreach (var gone in reports.Values.Where(report => !members.Contains(report.Node)).ToList())
        {
            reports.Remove(gone.Node);
            foreach (var seat in seats.Values.Where(seat => seat.Owner == gone.Node))
            {
                Vacate(seat, new(gone.Name, IsFailover: true));
            }
        }
    }
}
