namespace StreamDetect.Lsl;

/// <summary>How a <see cref="StreamOutlet"/> treats inlets that fall behind.</summary>
public sealed record OutletOptions
{
    /// <summary>How much signal is held for each inlet, unless the inlet asks for less.</summary>
    public TimeSpan MaxBuffered { get; init; } = TimeSpan.FromSeconds(360);

    /// <summary>How long the outlet waits for an inlet that takes nothing, before it disconnects it.</summary>
    public TimeSpan StallTimeout { get; init; } = TimeSpan.FromSeconds(60);
}
