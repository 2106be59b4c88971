using System.Net;
using System.Net.Sockets;

namespace StreamDetect.Lsl;

internal static class Sockets
{
    public const int LargestDatagram = 65536;

    public static IPAddress LocalAddress(AddressFamily family, bool loopback) => family == AddressFamily.InterNetwork
        ? loopback ? IPAddress.Loopback : IPAddress.Any
        : loopback ? IPAddress.IPv6Loopback : IPAddress.IPv6Any;

    /// <summary>One socket for each IP family in use. The first family is needed; IPv6 beside IPv4 is a bonus.</summary>
    public static List<Socket> ForEachFamily(LslConfig config, Func<IPAddress, Socket> open)
    {
        List<Socket> sockets = [];
        foreach (var family in config.Families)
        {
            try
            {
                sockets.Add(open(LocalAddress(family, config.Scope == ResolveScope.Machine)));
            }
            catch (LslException) when (sockets.Count > 0)
            {
            }
        }

        return sockets;
    }

    public static Socket BindInRange(IPAddress address, SocketType type, LslConfig config) =>
        TryBind(address, type, config.Ports) ?? (config.AllowRandomPorts
            ? BindAnyPort(address, type)
            : throw new LslException($"All LSL ports from {config.BasePort} to {config.Ports.Last()} are in use. Raise PortRange in lsl_api.cfg."));

    public static Socket BindAnyPort(IPAddress address, SocketType type) =>
        TryBind(address, type, [0]) ?? throw new LslException($"No port is free on {address}.");

    /// <summary>Takes the first free port. A stream socket comes back listening.</summary>
    public static Socket? TryBind(IPAddress address, SocketType type, IEnumerable<int> ports, bool shared = false)
    {
        foreach (var port in ports)
        {
            Socket? socket = null;
            try
            {
                socket = new Socket(address.AddressFamily, type, type == SocketType.Stream ? ProtocolType.Tcp : ProtocolType.Udp);
                if (shared)
                {
                    socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.ReuseAddress, true);
                }

                socket.Bind(new IPEndPoint(address, port));
                if (type == SocketType.Stream)
                {
                    socket.Listen();
                }

                return socket;
            }
            catch (SocketException fault)
            {
                socket?.Dispose();
                if (fault.SocketErrorCode is not (SocketError.AddressAlreadyInUse or SocketError.AccessDenied))
                {
                    throw new LslException($"Cannot open an LSL port on {address}: {fault.Message}.", fault);
                }
            }
        }

        return null;
    }

    public static int PortOf(IEnumerable<Socket> sockets, AddressFamily family) =>
        (sockets.FirstOrDefault(socket => socket.AddressFamily == family)?.LocalEndPoint as IPEndPoint)?.Port ?? 0;

    /// <summary>For steps that may fail on one route or adapter while the others work.</summary>
    public static bool Try(Action step)
    {
        try
        {
            step();
            return true;
        }
        catch (Exception fault) when (IsDisconnect(fault))
        {
            return false;
        }
    }

    public static bool TrySend(Socket socket, byte[] datagram, IPEndPoint target) => Try(() => socket.SendTo(datagram, target));

    public static bool IsDisconnect(Exception fault) => fault is SocketException or ObjectDisposedException;

    /// <summary>Hands over each datagram until the socket is disposed.</summary>
    public static async Task ReceiveDatagramsAsync(Socket socket, int largest, Func<ReadOnlyMemory<byte>, IPEndPoint, ValueTask> handle)
    {
        var buffer = new byte[largest].AsMemory();
        var anyone = new IPEndPoint(LocalAddress(socket.AddressFamily, loopback: false), 0);
        while (true)
        {
            try
            {
                var received = await socket.ReceiveFromAsync(buffer, anyone).ConfigureAwait(false);
                await handle(buffer[..received.ReceivedBytes], (IPEndPoint)received.RemoteEndPoint).ConfigureAwait(false);
            }
            catch (SocketException)
            {
                // An earlier send bounced, or the socket is closing, which the next receive tells.
            }
            catch (ObjectDisposedException)
            {
                return;
            }
        }
    }
}
