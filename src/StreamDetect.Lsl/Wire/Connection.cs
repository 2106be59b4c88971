using System.Net;
using System.Net.Sockets;
using System.Runtime.CompilerServices;
using System.Text;

namespace StreamDetect.Lsl;

/// <summary>A TCP connection with a bounded read buffer, which the handshake and the samples share.</summary>
internal sealed class Connection(Socket socket, int bufferBytes) : IDisposable
{
    private const int FirstBufferBytes = 1 << 12;
    private const int BusyBufferBytes = 1 << 16;

    private byte[] buffer = new byte[bufferBytes];
    private int start;
    private int end;

    public Socket Socket => socket;

    public ReadOnlySpan<byte> Unread => buffer.AsSpan(start, end - start);

    public static async Task<Connection> OpenAsync(IPEndPoint target, CancellationToken cancellation)
    {
        var socket = new Socket(target.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            await socket.ConnectAsync(target, cancellation).ConfigureAwait(false);
            return new Connection(socket, FirstBufferBytes);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    public void Consume(int bytes) => start += bytes;

    /// <summary>Receives more bytes. False when the peer has closed.</summary>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public async ValueTask<bool> FillAsync(CancellationToken cancellation)
    {
        var received = await socket.ReceiveAsync(MakeRoom(), cancellation).ConfigureAwait(false);
        Commit(received);
        return received > 0;
    }

    /// <summary>The space to receive into; <see cref="Commit"/> follows.</summary>
    public Memory<byte> MakeRoom()
    {
        // A bed's stream never outgrows a small buffer. One that fills it gets a larger one, and so fewer system calls.
        var isBusy = end == buffer.Length && end < BusyBufferBytes;
        if (start > 0)
        {
            Unread.CopyTo(buffer);
            (start, end) = (0, end - start);
        }

        if (isBusy || end == buffer.Length)
        {
            // One byte more than the limit, or a message of just that size would leave no room to see its end.
            Array.Resize(ref buffer, end <= LslLimits.LargestMessageBytes
                ? buffer.Length * 2 < LslLimits.LargestMessageBytes ? buffer.Length * 2 : LslLimits.LargestMessageBytes + 1
                : throw new InvalidDataException("it sent a message of over 16 MiB"));
        }

        return buffer.AsMemory(end);
    }

    public void Commit(int bytes) => end += bytes;

    /// <summary>The next line. A refusal has no line end, so closing ends a line too.</summary>
    public async Task<string> ReadLineAsync(CancellationToken cancellation)
    {
        while (!Unread.Contains((byte)'\n') && Unread.Length <= LslLimits.LongestLineBytes && await FillAsync(cancellation).ConfigureAwait(false))
        {
        }

        var length = Unread.IndexOf((byte)'\n') is >= 0 and var at ? at + 1 : Unread.Length;
        var line = length <= LslLimits.LongestLineBytes
            ? Encoding.UTF8.GetString(Unread[..length])
            : throw new InvalidDataException($"it sent a line of over {LslLimits.LongestLineBytes} bytes");
        Consume(length);
        return line.TrimEnd('\r', '\n');
    }

    public async Task<Dictionary<string, string>> ReadHeadersAsync(CancellationToken cancellation)
    {
        Dictionary<string, string> headers = new(StringComparer.OrdinalIgnoreCase);
        for (var count = 0; await ReadLineAsync(cancellation).ConfigureAwait(false) is { Length: > 0 } line; count++)
        {
            if (count == LslLimits.MostHeaders)
            {
                throw new InvalidDataException($"it sent over {LslLimits.MostHeaders} headers");
            }

            if (line.Split(';')[0].Split(':', 2, StringSplitOptions.TrimEntries) is [var name, var value])
            {
                headers[name] = value;
            }
        }

        return headers;
    }

    public async Task<string> ReadToEndAsync(CancellationToken cancellation)
    {
        while (await FillAsync(cancellation).ConfigureAwait(false))
        {
        }

        return Encoding.UTF8.GetString(Unread);
    }

    public Task WriteAsync(string text, CancellationToken cancellation) => WriteAsync(Encoding.UTF8.GetBytes(text), cancellation);

    public async Task WriteAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellation)
    {
        while (!bytes.IsEmpty)
        {
            bytes = bytes[await socket.SendAsync(bytes, cancellation).ConfigureAwait(false)..];
        }
    }

    public void Dispose()
    {
        // Without this, closing under a pending receive resets the connection, and the peer loses what is still in flight.
        Sockets.Try(() => socket.Shutdown(SocketShutdown.Both));
        socket.Dispose();
    }
}
