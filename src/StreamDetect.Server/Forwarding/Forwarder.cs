using Prometheus;
using StreamDetect.Alarms;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Signal;

namespace StreamDetect.Server.Forwarding;

/// <summary>One run of one target: finds its place, and sends from there, trying again for as long as it takes.</summary>
internal sealed class Forwarder(AlarmFeed feed, Func<Cursor, ISender> newSender, PositionKeeper keeper, TargetHealth health, IGauge backlog, Pace pace, TimeProvider clock)
{
    private static readonly TimeSpan LastWritePatience = TimeSpan.FromSeconds(1);

    private volatile TaskCompletionSource published = new();

    public async Task RunAsync(CancellationToken stop)
    {
        using var giveUp = new CancellationTokenSource();
        var writing = keeper.WriteAllAsync(giveUp.Token);
        feed.Published += Wake;
        try
        {
            var start = await FindStartAsync(stop);
            keeper.Keep(start);
            await ForwardAsync(new(feed, start, keeper.Keep, health.Lost), stop);
        }
        catch (Exception) when (stop.IsCancellationRequested)
        {
            // Whatever was under way is sent again by the next run.
        }
        finally
        {
            feed.Published -= Wake;
            keeper.Finish();
            giveUp.CancelAfter(LastWritePatience);
            await writing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private void Wake(JournalEvent entry) => published.TrySetResult();

    private async Task<ForwardPosition> FindStartAsync(CancellationToken stop)
    {
        var fresh = new ForwardPosition(feed.JournalId, feed.Snapshot().Sequence, ActiveSent: false);
        var reading = keeper.ReadAsync(stop);
        await ((Task)reading.WaitAsync(pace.Position, clock, stop)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!reading.IsCompleted)
        {
            fresh = await ForwardMeanwhileAsync(fresh, reading, stop);
        }

        try
        {
            var stored = await reading;
            if (stored is null || (stored.JournalId == feed.JournalId && stored.Sequence <= feed.Snapshot().Sequence))
            {
                return stored ?? fresh;
            }

            health.Lost("its position is in another journal, so it starts again from the active alarms");
        }
        catch (InvalidDataException damage)
        {
            health.Lost($"{damage.Message}, so it starts again from the active alarms");
        }

        return fresh;
    }

    // Stores nothing, since that would overwrite the place to go back to.
    private async Task<ForwardPosition> ForwardMeanwhileAsync(ForwardPosition start, Task reading, CancellationToken stop)
    {
        using var found = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var cursor = new Cursor(feed, start, _ => { }, health.Lost);
        health.AwaitsPosition(true);
        var forwarding = ForwardAsync(cursor, found.Token);
        await reading.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await found.CancelAsync();
        await forwarding.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        health.AwaitsPosition(false);
        return cursor.Position;
    }

    // Reads of the journal block, and must not hold up a stop.
    private Task ForwardAsync(Cursor cursor, CancellationToken stop) =>
        Task.WhenAll(Task.Run(() => SendAsync(cursor, stop), stop), Task.Run(() => CountAsync(cursor, stop), stop)).WaitAsync(stop);

    private async Task SendAsync(Cursor cursor, CancellationToken stop)
    {
        ISender? sender = null;
        for (var failures = 0; !stop.IsCancellationRequested;)
        {
            var began = clock.GetTimestamp();
            published = new(TaskCreationOptions.RunContinuationsAsynchronously);
            try
            {
                var hasSent = await (sender ??= newSender(cursor)).SendNextAsync(stop);
                failures = 0;
                health.Worked();
                if (!hasSent)
                {
                    await Task.WhenAny(published.Task, Task.Delay(pace.Tick, clock, stop));
                }
            }
            catch (Exception fault) when (!stop.IsCancellationRequested)
            {
                // No fault here may end the monitoring, and only our own messages are sure to hold no secret.
                health.Failed(fault is PostFailedException or StreamDetectException ? fault.Message.TrimEnd('.') : $"an unexpected {fault.GetType().Name}", began);
                await Task.Delay(pace.WaitAfter(++failures, (fault as PostFailedException)?.RetryAfter), clock, stop);
            }
        }
    }

    private async Task CountAsync(Cursor cursor, CancellationToken stop)
    {
        while (true)
        {
            try
            {
                var count = cursor.CountBacklog(stop);
                stop.ThrowIfCancellationRequested();
                backlog.Set(count);
            }
            catch (StreamDetectException)
            {
                // The sender meets the same unreadable journal, and reports it.
            }

            await Task.Delay(pace.Tick, clock, stop);
        }
    }
}
