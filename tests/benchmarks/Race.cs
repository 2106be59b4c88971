namespace StreamDetect.Benchmarks;

/// <summary>Times some work of ours, and the same work by a peer.</summary>
internal interface IRace
{
    /// <summary>Picks it on the command line.</summary>
    string Name { get; }

    IEnumerable<Lap> Run(Peers peers);
}

/// <param name="Work">What was timed.</param>
/// <param name="OursMs">For one piece of that work.</param>
/// <param name="Peer">Null when the peers are left out.</param>
/// <param name="Goal">The least ratio that the project aims for.</param>
internal sealed record Lap(string Work, double OursMs, PeerTime? Peer, double Goal)
{
    public double? Ratio => Peer?.Ms / OursMs;
}

/// <param name="Name">With its version or commit.</param>
/// <param name="Ms">For one piece of the work.</param>
internal sealed record PeerTime(string Name, double Ms);
