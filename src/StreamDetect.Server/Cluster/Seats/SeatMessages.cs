namespace StreamDetect.Server.Cluster.Seats;

// These cross between nodes as JSON, also between releases during a rolling upgrade: add to them, never rename.

/// <summary>What a node tells the leader twice a second. It has carried out its last orders.</summary>
/// <param name="Node">The node's run.</param>
/// <param name="Number">Rises with each report.</param>
internal sealed record NodeReport(string Node, string Name, long Number)
{
    /// <summary>The beds that it could run.</summary>
    public HashSet<string> Roster { get; init; } = [];

    /// <summary>The beds whose streams it finds.</summary>
    public HashSet<string> InReach { get; init; } = [];

    public Dictionary<string, HeldState> Held { get; init; } = [];

    /// <summary>The held beds that came from another node and are still starting, for a leader that did not send them.</summary>
    public List<Assignment> Arriving { get; init; } = [];

    /// <summary>The beds of which it keeps a window of EEG in reserve.</summary>
    public HashSet<string> Warm { get; init; } = [];

    /// <summary>Stands for the settings that every node must share.</summary>
    public string Settings { get; init; } = "";

    public bool IsRedisAway { get; init; }

    public bool IsLeaving { get; init; }
}

internal enum HeldState
{
    /// <summary>Its first window has yet to fill.</summary>
    Starting,

    Analysing,

    /// <summary>A seizure alarm is ongoing, so it moves only if it must.</summary>
    Seizing,

    /// <summary>No stream is being read, and its own alarm says so.</summary>
    NoStream,

    /// <summary>Vacant, in standby, or kept only for its alarms.</summary>
    Idle,

    Releasing,
}

/// <param name="Run">All the beds that the node is to have.</param>
/// <param name="Reserve">The beds whose streams it is to keep warm.</param>
internal sealed record Orders(IReadOnlyList<Assignment> Run, IReadOnlyList<string> Reserve);

/// <param name="From">The name of the node that had the bed, while it is on its way.</param>
/// <param name="Uncovered">How long ago that node was last known to analyse it.</param>
internal sealed record Assignment(string Bed, string? From = null, TimeSpan Uncovered = default);

/// <param name="Node">Null while the bed is between nodes.</param>
internal sealed record Whereabouts(bool Exists, string? Node);
