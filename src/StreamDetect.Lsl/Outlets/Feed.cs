using System.Net.Sockets;
using System.Threading.Channels;

namespace StreamDetect.Lsl;

/// <summary>One inlet's queue of encoded samples, and the loop that sends it. Each block starts with a sent stamp, so any block can be dropped.</summary>
internal sealed class Feed(Connection connection, int limitSamples, Action<int> countDropped)
{
    public const int BlockBytes = 1 << 16;

    private readonly Lock gate = new();
    private readonly Queue<Block> full = [];

    // The shared array pool keeps too few arrays of a size for hundreds of feeds, or for one long queue.
    private readonly Stack<byte[]> spare = [];
    private readonly Channel<bool> wake = Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });
    private readonly TaskCompletionSource hungUp = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Block open;
    private int queuedSamples;
    private int sendingSamples;
    private bool closed;
    private TaskCompletionSource? progress;

    public int LimitSamples => limitSamples;

    public void Add(ReadOnlySpan<byte> bytes, int samples, bool mayDrop)
    {
        lock (gate)
        {
            if (closed)
            {
                return;
            }

            // Blocks stay small beside the limit, so that an overflow drops little more than it must.
            if (open.Bytes is not null && (open.Length + bytes.Length > open.Bytes.Length || open.Samples + samples > limitSamples / 8))
            {
                full.Enqueue(open);
                open = default;
            }

            var room = open.Bytes ?? (spare.TryPop(out var used) && used.Length >= bytes.Length
                ? used
                : new byte[Math.Max(bytes.Length, Math.Min(BlockBytes, bytes.Length * 64L))]);
            bytes.CopyTo(room.AsSpan(open.Length));
            open = new Block(room, open.Length + bytes.Length, open.Samples + samples);
            queuedSamples += samples;
            while (mayDrop && queuedSamples > limitSamples && full.Count > 0)
            {
                Drop(Take());
            }
        }

        wake.Writer.TryWrite(true);
    }

    public bool HasRoom => Volatile.Read(ref queuedSamples) < limitSamples;

    /// <summary>Waits until at most so many samples are unsent. An inlet that takes nothing for too long is disconnected.</summary>
    public async Task DrainAsync(int samples, TimeSpan stallTimeout, CancellationToken cancellation)
    {
        while (true)
        {
            Task moved;
            lock (gate)
            {
                if (closed || queuedSamples + sendingSamples <= samples)
                {
                    return;
                }

                moved = (progress ??= new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
            }

            await WaitOrCloseAsync(moved, stallTimeout, cancellation).ConfigureAwait(false);
        }
    }

    /// <summary>Ends the feed, and waits for the inlet to hang up, which it does once it has read everything.</summary>
    public Task FinishAsync(TimeSpan stallTimeout, CancellationToken cancellation)
    {
        Sockets.Try(() => connection.Socket.Shutdown(SocketShutdown.Send));
        return WaitOrCloseAsync(hungUp.Task, stallTimeout, cancellation);
    }

    /// <summary>Sends until the feed is closed, from either end.</summary>
    public async Task RunAsync(byte[] opening)
    {
        _ = CloseOnHangUpAsync();
        try
        {
            await connection.WriteAsync(opening, CancellationToken.None).ConfigureAwait(false);
            while (await wake.Reader.WaitToReadAsync().ConfigureAwait(false))
            {
                wake.Reader.TryRead(out _);
                for (var block = Next(sent: null); block.Bytes is { } bytes; block = Next(sent: bytes))
                {
                    for (var done = 0; done < block.Length;)
                    {
                        done += await connection.Socket.SendAsync(bytes.AsMemory(done, block.Length - done)).ConfigureAwait(false);
                    }
                }
            }
        }
        finally
        {
            Close();
        }
    }

    public void Close()
    {
        lock (gate)
        {
            closed = true;
            countDropped(sendingSamples);
            sendingSamples = 0;
            while (queuedSamples > 0)
            {
                Drop(Take());
            }

            progress?.TrySetResult();
        }

        connection.Dispose();
        wake.Writer.TryComplete();
        hungUp.TrySetResult();
    }

    private async Task WaitOrCloseAsync(Task awaited, TimeSpan stallTimeout, CancellationToken cancellation)
    {
        try
        {
            await awaited.WaitAsync(stallTimeout, cancellation).ConfigureAwait(false);
        }
        catch (TimeoutException)
        {
            Close();
        }
    }

    // An inlet sends nothing after its request, so whatever ends this receive ends the feed.
    private async Task CloseOnHangUpAsync()
    {
        try
        {
            await connection.FillAsync(CancellationToken.None).ConfigureAwait(false);
        }
        catch (Exception fault) when (Sockets.IsDisconnect(fault))
        {
        }

        Close();
    }

    private Block Next(byte[]? sent)
    {
        lock (gate)
        {
            if (sent is not null)
            {
                spare.Push(sent);
            }

            var block = Take();
            sendingSamples = block.Samples;
            progress?.TrySetResult();
            progress = null;
            return block;
        }
    }

    private Block Take()
    {
        if (!full.TryDequeue(out var block))
        {
            (block, open) = (open, default);
        }

        queuedSamples -= block.Samples;
        return block;
    }

    private void Drop(Block block)
    {
        countDropped(block.Samples);
        spare.Push(block.Bytes!);
    }

    private readonly record struct Block(byte[]? Bytes, int Length, int Samples);
}
