using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using StreamDetect.Alarms;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Signal;
using StreamDetect.V1;

namespace StreamDetect.Server.Api;

/// <summary>One WatchAlarms call.</summary>
internal sealed class AlarmWatch(AlarmFeed feed, Station station, IServerStreamWriter<WatchAlarmsResponse> client, TimeProvider clock)
{
    private static readonly TimeSpan HeartbeatEvery = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan CurrentFor = TimeSpan.FromSeconds(1.2);

    private long sequence;

    // Events up to here were gone before the call, and the client has not asked for them.
    private long wholeAfter;
    private volatile bool heartbeatIsDue = true;

    public async Task RunAsync(JournalPosition? after, CancellationToken stop)
    {
        await (after is null ? SendActiveAsync(stop) : ResumeAsync(after, stop));
        await using var timer = clock.CreateTimer(_ => Beat(), null, HeartbeatEvery, HeartbeatEvery);
        while (true)
        {
            // Alarms go first, so that spikes cannot delay them and a heartbeat always means "caught up".
            await SendEventsAsync(stop);
            if ((NextHeartbeat() ?? station.NextSpike()) is { } message)
            {
                await client.WriteAsync(message, stop);
            }
            else
            {
                await station.WaitAsync(stop);
            }
        }
    }

    private static RpcException OutOfRange(string why) => Refusal.Of(StatusCode.OutOfRange, why);

    private async Task SendActiveAsync(CancellationToken stop)
    {
        wholeAfter = feed.WholeAfter;
        (var active, sequence) = feed.Snapshot();
        foreach (var entry in active)
        {
            await client.WriteAsync(entry.ToMessage(), stop);
        }
    }

    private async Task ResumeAsync(JournalPosition after, CancellationToken stop)
    {
        var latest = feed.Snapshot().Sequence;
        sequence = after.JournalId.Length > 0 && after.JournalId != feed.JournalId ? throw OutOfRange("The daemon has another journal now.")
            : after.Sequence > (ulong)latest ? throw OutOfRange($"The journal has no event {after.Sequence}: it ends at {latest}.")
            : (long)after.Sequence;
        wholeAfter = sequence == 0 ? feed.WholeAfter : 0;
        try
        {
            await SendEventsAsync(stop);
        }
        catch (StreamDetectException) when (sequence == 0)
        {
            // The active alarms are all there is while the journal cannot be read, and one of them says so.
            await SendActiveAsync(stop);
        }
    }

    private async Task SendEventsAsync(CancellationToken stop)
    {
        while (NextEvents() is { Count: > 0 } events)
        {
            foreach (var entry in events)
            {
                await client.WriteAsync(entry.ToMessage(), stop);
                sequence = entry.Sequence;
            }
        }
    }

    // Checked after each read, since events can also go while a slow client is reading.
    private IReadOnlyList<JournalEvent> NextEvents()
    {
        var events = feed.ReadAfter(sequence);
        return feed.RemovedUpTo(sequence, events) <= wholeAfter
            ? events
            : throw OutOfRange($"Events after {sequence} have been removed: the journal is whole only after {feed.WholeAfter}. Starting from 0 gives all that is left.");
    }

    private void Beat()
    {
        heartbeatIsDue = true;
        station.Wake();
    }

    private WatchAlarmsResponse? NextHeartbeat()
    {
        // A heartbeat says that nothing is missing, which a node that is out of touch cannot know.
        if (!heartbeatIsDue || feed.Staleness > CurrentFor)
        {
            return null;
        }

        heartbeatIsDue = false;
        return new()
        {
            Time = clock.GetUtcNow().ToTimestamp(),
            Heartbeat = new() { Position = new() { Sequence = (ulong)sequence, JournalId = feed.JournalId } },
        };
    }
}
