using System.Net.Sockets;

namespace StreamDetect.Lsl.Tests;

/// <summary>Connections whose peer sends some bytes and ends. They are Unix sockets, since thousands of TCP ones would use up the ports.</summary>
internal sealed class SocketPairs : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly Socket listener = new(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);

    public SocketPairs()
    {
        listener.Bind(new UnixDomainSocketEndPoint(folder.PathOf("socket")));
        listener.Listen();
    }

    /// <summary>Null when the bytes are taken, or else why they are refused.</summary>
    public async Task<string?> RefusalAsync(byte[] sent, Func<Connection, Task> read)
    {
        var socket = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        using var peer = new Connection(socket, 1);
        await socket.ConnectAsync(listener.LocalEndPoint!);
        using var connection = new Connection(await listener.AcceptAsync(), 1024);
        _ = SendAsync();
        try
        {
            await read(connection);
            return null;
        }
        catch (InvalidDataException fault)
        {
            Assert.InRange(fault.Message.Length, 10, 500);
            return fault.Message;
        }

        async Task SendAsync()
        {
            await peer.WriteAsync(sent, CancellationToken.None);
            socket.Shutdown(SocketShutdown.Send);
        }
    }

    public void Dispose()
    {
        listener.Dispose();
        folder.Dispose();
    }
}
