namespace StreamDetect.Lsl;

/// <summary>How a <see cref="StreamInlet"/> connects.</summary>
public sealed record InletOptions
{
    /// <summary>How long the description and the handshake may take together.</summary>
    public TimeSpan ConnectTimeout { get; init; } = TimeSpan.FromSeconds(15);

    /// <summary>How much signal the outlet should hold for this inlet. Beyond it liblsl drops samples, and only the stamps show it.</summary>
    public TimeSpan MaxBuffered { get; init; } = TimeSpan.FromSeconds(360);

    /// <summary>Whether to keep measuring <see cref="StreamInlet.ClockOffset"/>.</summary>
    public bool TrackClock { get; init; } = true;
}
