namespace StreamDetect.Server.Streams;

/// <param name="Name">The stream's name.</param>
public sealed record PlayerOptions(string Name)
{
    /// <summary>By default it follows from the name, so that a restarted player is the same source.</summary>
    public string? SourceId { get; init; }

    /// <summary>Seconds of signal for each second of wall time.</summary>
    public double Speed { get; init; } = 1;

    /// <summary>Starts again at the end, with no gap in the stamps.</summary>
    public bool Loop { get; init; }

    /// <summary>Holds the first sample until an inlet connects.</summary>
    public bool WaitForInlet { get; init; }
}
