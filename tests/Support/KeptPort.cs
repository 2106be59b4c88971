using System.Net;
using System.Net.Sockets;

namespace StreamDetect.Tests.Support;

/// <summary>A loopback TCP port that no other test takes, even while its server is down.</summary>
internal sealed class KeptPort : IDisposable
{
    // Holding the UDP port of the same number reserves it. All lie below those of LslSandbox, and those that Linux hands out by itself.
    private readonly Socket claim = new(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);

    public KeptPort() => Number = Enumerable.Range(0, 1000).Select(_ => Random.Shared.Next(17_000, 20_000)).First(claim.TryBind);

    public int Number { get; }

    public void Dispose() => claim.Dispose();
}

internal static class PortClaims
{
    public static bool TryBind(this Socket claim, int port)
    {
        try
        {
            claim.Bind(new IPEndPoint(IPAddress.Loopback, port));
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
