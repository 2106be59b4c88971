using System.Threading.Channels;
using Microsoft.Extensions.Logging;

namespace StreamDetect.Server.Forwarding;

/// <summary>Stands between one target and the store, so that a store that fails or hangs holds up no alarm.</summary>
internal sealed class PositionKeeper(string name, IPositionStore store, Pace pace, TimeProvider clock, ILogger log)
{
    private readonly Channel<ForwardPosition> newest = Channel.CreateBounded<ForwardPosition>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropOldest });

    /// <summary>Tries until the store answers.</summary>
    /// <exception cref="InvalidDataException">The position is damaged.</exception>
    public async Task<ForwardPosition?> ReadAsync(CancellationToken stop)
    {
        for (var failures = 1; ; failures++)
        {
            try
            {
                return await Task.Run(() => store.ReadAsync(name, stop), stop).WaitAsync(stop);
            }
            catch (Exception fault) when (fault is not InvalidDataException && !stop.IsCancellationRequested)
            {
                await BackOffAsync("read", fault, failures, stop);
            }
        }
    }

    public void Keep(ForwardPosition position) => newest.Writer.TryWrite(position);

    public void Finish() => newest.Writer.TryComplete();

    /// <summary>Ends once the last position before <see cref="Finish"/> is stored.</summary>
    public async Task WriteAllAsync(CancellationToken giveUp)
    {
        await foreach (var first in newest.Reader.ReadAllAsync(giveUp))
        {
            var position = first;
            for (var failures = 1; ; failures++)
            {
                try
                {
                    await Task.Run(() => store.WriteAsync(name, position, giveUp), giveUp).WaitAsync(giveUp);
                    break;
                }
                catch (Exception fault) when (!giveUp.IsCancellationRequested)
                {
                    await BackOffAsync("store", fault, failures, giveUp);
                    position = newest.Reader.TryRead(out var newer) ? newer : position;
                }
            }
        }
    }

    private Task BackOffAsync(string verb, Exception fault, int failures, CancellationToken stop)
    {
        if (failures == 1)
        {
            log.PositionFailing(verb, name, fault.Message);
        }

        return Task.Delay(pace.WaitAfter(failures, retryAfter: null), clock, stop);
    }
}
