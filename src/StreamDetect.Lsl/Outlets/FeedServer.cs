using System.Net.Sockets;

namespace StreamDetect.Lsl;

/// <summary>An outlet's data port, and the feeds of the inlets that have connected to it.</summary>
internal sealed class FeedServer(LslConfig config, OutletOptions options) : IDisposable
{
    private static readonly TimeSpan HandshakeTimeout = TimeSpan.FromSeconds(30);

    private readonly List<Socket> listeners = Sockets.ForEachFamily(config, address => Sockets.BindInRange(address, SocketType.Stream, config));
    private readonly CancellationTokenSource stop = new();
    private readonly Lock gate = new();
    private volatile Feed[] feeds = [];
    private TaskCompletionSource joined = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long droppedSamples;
    private int connections;

    public Feed[] Feeds => feeds;

    public long DroppedSamples => Interlocked.Read(ref droppedSamples);

    public int PortOf(AddressFamily family) => Sockets.PortOf(listeners, family);

    public void Start(Advert advert) => listeners.ForEach(listener => _ = AcceptAsync(listener, advert));

    public Task WaitForFeedAsync(CancellationToken cancellation)
    {
        lock (gate)
        {
            return feeds.Length > 0 ? Task.CompletedTask : joined.Task.WaitAsync(cancellation);
        }
    }

    public void StopListening()
    {
        stop.Cancel();
        listeners.ForEach(listener => listener.Dispose());
        lock (gate)
        {
            joined.TrySetCanceled();
        }
    }

    public void Dispose()
    {
        StopListening();
        Array.ForEach(feeds, feed => feed.Close());
    }

    private async Task AcceptAsync(Socket listener, Advert advert)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                _ = ServeAsync(await listener.AcceptAsync().ConfigureAwait(false), advert);
            }
            catch (Exception fault) when (Sockets.IsDisconnect(fault))
            {
                // Out of file handles, perhaps: do not spin.
                await Task.Delay(100, stop.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    private async Task ServeAsync(Socket socket, Advert advert)
    {
        using var connection = new Connection(socket, 1024);
        try
        {
            if (Interlocked.Increment(ref connections) > LslLimits.MostConnections)
            {
                return;
            }

            socket.NoDelay = true;
            using var patience = CancellationTokenSource.CreateLinkedTokenSource(stop.Token);
            patience.CancelAfter(HandshakeTimeout);
            if (await OutletHandshake.AnswerAsync(connection, advert, patience.Token).ConfigureAwait(false) is var (opening, bufferSamples))
            {
                var limit = Math.Min(bufferSamples, advert.Info.SamplesIn(options.MaxBuffered));
                await (limit > 0 ? FeedAsync(connection, limit, opening) : connection.WriteAsync(opening, patience.Token)).ConfigureAwait(false);
            }
        }
        catch (Exception fault) when (Sockets.IsDisconnect(fault) || fault is InvalidDataException or OperationCanceledException)
        {
            // One peer's fault ends only its own connection.
        }
        finally
        {
            Interlocked.Decrement(ref connections);
        }
    }

    private async Task FeedAsync(Connection connection, int limitSamples, byte[] opening)
    {
        // Listed before the opening is sent, so that an inlet that has connected misses no later push.
        var feed = new Feed(connection, limitSamples, samples => Interlocked.Add(ref droppedSamples, samples));
        lock (gate)
        {
            stop.Token.ThrowIfCancellationRequested();
            feeds = [.. feeds, feed];
            joined.TrySetResult();
            joined = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        }

        try
        {
            await feed.RunAsync(opening).ConfigureAwait(false);
        }
        finally
        {
            lock (gate)
            {
                feeds = [.. feeds.Where(other => other != feed)];
            }
        }
    }
}
