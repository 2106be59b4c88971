namespace StreamDetect.Server.Cluster.Seats;

/// <summary>Where one bed is, as the leader has it. Nodes are named by their runs, and times are the leader's uptime.</summary>
internal sealed class Seat(string bed)
{
    public string Bed => bed;

    /// <summary>Whether the journal has a patient there who is not in standby.</summary>
    public bool IsMonitored { get; set; }

    public string? Owner { get; set; }

    /// <summary>Null until the owner has reported the bed.</summary>
    public HeldState? State { get; set; }

    public string? Reserve { get; set; }

    /// <summary>The bed is to go to its reserve, once nothing would be lost by that.</summary>
    public bool IsBooked { get; set; }

    /// <summary>The owner has been told to let go, and keeps the bed until it says that it has.</summary>
    public bool IsRecalled { get; set; }

    public TimeSpan SeatedAt { get; set; }

    /// <summary>When an owner was last known to watch the bed.</summary>
    public TimeSpan CoveredAt { get; set; }

    public TimeSpan? OutOfReachSince { get; set; }

    /// <summary>From leaving one node until the next analyses it.</summary>
    public Move? Move { get; set; }
}

/// <param name="From">A node's name.</param>
/// <param name="IsFailover">Whether that node went without handing the bed over.</param>
internal sealed record Move(string From, bool IsFailover);

/// <summary>A bed that no node is known to be analysing.</summary>
/// <param name="Move">Null if it is not known which node had it.</param>
internal sealed record Waiting(string Bed, Move? Move, TimeSpan Since);
