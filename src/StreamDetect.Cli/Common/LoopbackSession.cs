using StreamDetect.Lsl;

namespace StreamDetect.Cli;

/// <summary>An LSL session that no other program has, and that never leaves loopback.</summary>
internal sealed record LoopbackSession(string Id, int FirstPort, int Beds)
{
    private const int SparePorts = 32;

    public LslConfig Config => new() { Scope = ResolveScope.Machine, SessionId = Id, MulticastPort = FirstPort, BasePort = FirstPort + 1, PortRange = Beds + SparePorts };

    /// <summary>Its ports lie below the ephemeral ones, and above LSL's usual ones.</summary>
    public static LoopbackSession For(string command, int beds) => new($"streamdetect-{command}-{Guid.NewGuid():N}", Random.Shared.Next(20_000, 30_000), beds);
}
