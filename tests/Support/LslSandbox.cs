using System.Net.Sockets;

namespace StreamDetect.Tests.Support;

/// <summary>A loopback port range and a session that no other test uses, in this process or another, and an lsl_api.cfg that names them.</summary>
internal sealed class LslSandbox : IDisposable
{
    private const int WidestRange = 96;

    private readonly ScratchFolder folder = new();
    private readonly Socket claim = new(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);

    public LslSandbox(int portRange = 32)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(portRange, WidestRange);

        // Holding a block's first port reserves the block. All lie below the ports that Linux hands out by itself.
        var first = Enumerable.Range(0, 1000).Select(_ => 20_000 + (Random.Shared.Next(125) * (WidestRange + 2))).First(claim.TryBind);
        ConfigPath = folder.Write("lsl_api.cfg", $"""
            [ports]
            MulticastPort = {first + 1}
            BasePort = {first + 2}
            PortRange = {portRange}
            [multicast]
            ResolveScope = machine
            [lab]
            SessionID = {Guid.NewGuid()}
            """);
    }

    public string ConfigPath { get; }

    public IReadOnlyDictionary<string, string> Environment => new Dictionary<string, string> { ["LSLAPICFG"] = ConfigPath };

    public void Dispose()
    {
        claim.Dispose();
        folder.Dispose();
    }
}
