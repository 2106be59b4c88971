using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using StreamDetect.Alarms.Delivery;
using StreamDetect.V1;

namespace StreamDetect.Server.Api;

/// <summary>One WatchAlarms call.</summary>
internal sealed class AlarmWatch(AlarmFeed feed, Station station, IServerStreamWriter<WatchAlarmsResponse> client, TimeProvider clock)
{
    private static readonly TimeSpan HeartbeatEvery = TimeSpan.FromSeconds(1);

    private long sequence;
    private volatile bool heartbeatIsDue = true;

    public async Task RunAsync(JournalPosition? after, CancellationToken stop)
    {
        var (active, latest) = feed.Snapshot();
        if (after is null)
        {
            sequence = latest;
            foreach (var entry in active)
            {
                await client.WriteAsync(entry.ToMessage(), stop);
            }
        }
        else
        {
            sequence = Resume(after, latest);
        }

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

    private long Resume(JournalPosition after, long latest) =>
        after.JournalId.Length > 0 && after.JournalId != feed.JournalId ? throw OutOfRange("The daemon has another journal now.")
        : after.Sequence > (ulong)latest ? throw OutOfRange($"The journal has no event {after.Sequence}: it ends at {latest}.")
        : (long)after.Sequence;

    private static RpcException OutOfRange(string why) => new(new Status(StatusCode.OutOfRange, why));

    private async Task SendEventsAsync(CancellationToken stop)
    {
        while (feed.ReadAfter(sequence) is { Count: > 0 } events)
        {
            foreach (var entry in events)
            {
                await client.WriteAsync(entry.ToMessage(), stop);
                sequence = entry.Sequence;
            }
        }
    }

    private void Beat()
    {
        heartbeatIsDue = true;
        station.Wake();
    }

    private WatchAlarmsResponse? NextHeartbeat()
    {
        if (!heartbeatIsDue)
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
