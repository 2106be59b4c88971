namespace StreamDetect.Server.Cluster.Seats;

/// <summary>One round of choosing: a node for each bed that has none, moves that even out the load, and a reserve for each bed.</summary>
/// <param name="nodes">The latest report of each node that is staying.</param>
internal sealed class Placement(List<Seat> seats, List<NodeReport> nodes, TimeSpan now)
{
    // Each arrival analyses its reserve in a burst.
    private const int MostMovesAtOnce = 8;

    // Nodes find and forget a stream some seconds apart.
    private static readonly TimeSpan ReachPatience = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan SearchPatience = TimeSpan.FromSeconds(2);

    private readonly Dictionary<string, int> loads = nodes.ToDictionary(node => node.Node, _ => 0);

    public void Run(string leader)
    {
        foreach (var seat in seats)
        {
            if (ReserveOf(seat) is not { } reserve || !reserve.Roster.Contains(seat.Bed) || (seat.State == HeldState.Analysing && !reserve.InReach.Contains(seat.Bed)))
            {
                (seat.Reserve, seat.IsBooked) = (null, false);
            }

            Count(seat, 1);
        }

        seats.FindAll(seat => seat.Owner is null && !IsStillBeingFound(seat)).ForEach(seat => Place(seat, leader));
        seats.ForEach(FollowStream);
        Balance();
        ChooseReserves();
        var underWay = seats.Count(seat => seat.IsRecalled || (seat.Move is not null && seat.Owner is not null));
        foreach (var seat in seats.Where(seat => seat is { IsBooked: true, IsRecalled: false } && LosesNothing(seat)).Take(MostMovesAtOnce - underWay).ToList())
        {
            seat.IsRecalled = true;
        }
    }

    // Or the first node to find a ward's streams would get them all.
    private bool IsStillBeingFound(Seat seat) =>
        seat.Move is null && now - seat.CoveredAt < SearchPatience && nodes.Count(node => node.InReach.Contains(seat.Bed)) is > 0 and var finders && finders < nodes.Count;

    private NodeReport? ReserveOf(Seat seat) => nodes.Find(node => node.Node == seat.Reserve);

    private IEnumerable<NodeReport> OthersFor(Seat seat) => nodes.Where(node => node.Node != seat.Owner && node.Roster.Contains(seat.Bed));

    private bool LosesNothing(Seat seat) => seat.State is HeldState.Idle or HeldState.NoStream || (seat.State == HeldState.Analysing && ReserveOf(seat)!.Warm.Contains(seat.Bed));

    // A booked bed counts where it is going.
    private void Count(Seat seat, int change)
    {
        if ((seat.IsBooked ? seat.Reserve : seat.Owner) is { } node && loads.ContainsKey(node))
        {
            loads[node] += change;
        }
    }

    private void Book(Seat seat, string node)
    {
        Count(seat, -1);
        (seat.Reserve, seat.IsBooked) = (node, true);
        Count(seat, 1);
    }

    private void Place(Seat seat, string leader)
    {
        var best = OthersFor(seat).OrderByDescending(node => (node.Warm.Contains(seat.Bed), node.Node == seat.Reserve, node.InReach.Contains(seat.Bed)))
            .ThenBy(node => loads[node.Node]).FirstOrDefault()?.Node;

        // A patient whose bed only an absent node had in its settings waits, with its alarm, until that node is back. Any other bed has been taken out of them.
        var awaitsItsNode = seat is { IsMonitored: true, Move.From: var from } && !nodes.Exists(node => node.Name == from);
        if ((best ?? (!awaitsItsNode && loads.ContainsKey(leader) ? leader : null)) is { } owner)
        {
            (seat.Owner, seat.SeatedAt, seat.Reserve, seat.IsRecalled) = (owner, now, null, false);
            Count(seat, 1);
        }
    }

    // Nodes on different networks find different amplifiers. A vacant bed follows too, since a stream that starts on it is an alarm.
    private void FollowStream(Seat seat)
    {
        var finder = seat is { State: HeldState.NoStream or HeldState.Idle, IsBooked: false } && nodes.Find(node => node.Node == seat.Owner)?.InReach.Contains(seat.Bed) == false
            ? OthersFor(seat).Where(node => node.InReach.Contains(seat.Bed)).MinBy(node => loads[node.Node])
            : null;
        seat.OutOfReachSince = finder is null ? null : seat.OutOfReachSince ?? now;
        if (now - seat.OutOfReachSince > ReachPatience)
        {
            Book(seat, finder!.Node);
        }
    }

    // The latest arrivals go first, since a bed's trends stay behind.
    private void Balance()
    {
        foreach (var seat in seats.Where(seat => seat is { IsBooked: false, Move: null, State: not (null or HeldState.Seizing or HeldState.Releasing) }).OrderByDescending(seat => seat.SeatedAt))
        {
            var fits = OthersFor(seat).Where(node => node.InReach.Contains(seat.Bed) || (seat.State is HeldState.Idle or HeldState.NoStream && !nodes.Exists(other => other.InReach.Contains(seat.Bed))));
            if (loads.TryGetValue(seat.Owner!, out var load) && fits.MinBy(node => loads[node.Node]) is { } lightest && load - loads[lightest.Node] > 1)
            {
                Book(seat, lightest.Node);
            }
        }
    }

    // Each node's beds are kept in reserve evenly by the others, which then share its load if it fails. A new leader keeps those that are warm.
    private void ChooseReserves()
    {
        var shares = seats.Where(seat => seat.Reserve is not null && !seat.IsBooked).CountBy(seat => (seat.Owner, seat.Reserve)).ToDictionary();
        foreach (var seat in seats.Where(seat => !seat.IsBooked))
        {
            if (seat.State == HeldState.Idle)
            {
                seat.Reserve = null;
            }
            else if (seat is { Reserve: null, State: HeldState.Analysing or HeldState.Seizing or HeldState.Starting }
                && OthersFor(seat).Where(node => node.InReach.Contains(seat.Bed))
                    .MinBy(node => (!node.Warm.Contains(seat.Bed), shares.GetValueOrDefault((seat.Owner, node.Node)))) is { } reserve)
            {
                seat.Reserve = reserve.Node;
                shares[(seat.Owner, seat.Reserve)] = shares.GetValueOrDefault((seat.Owner, seat.Reserve)) + 1;
            }
        }
    }
}
