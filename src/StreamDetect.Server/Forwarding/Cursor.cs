using StreamDetect.Alarms;
using StreamDetect.Alarms.Delivery;

namespace StreamDetect.Server.Forwarding;

/// <summary>One target's place in the feed.</summary>
/// <param name="onMoved">Hears each new position.</param>
/// <param name="onLoss">Hears why some events will never be sent.</param>
internal sealed class Cursor(AlarmFeed feed, ForwardPosition start, Action<ForwardPosition> onMoved, Action<string> onLoss)
{
    // Numbers skip, so a backlog has to be counted.
    private readonly Queue<long> waiting = [];
    private long countedUpTo;
    private long lossKnownUpTo;
    private volatile ForwardPosition position = start;

    public AlarmFeed Feed => feed;

    public ForwardPosition Position => position;

    /// <summary>The latest events of the active alarms that the target would miss by reading on from where it started.</summary>
    public IEnumerable<AlarmEvent> UnsentActive() => position is { ActiveSent: false, Sequence: var upTo } ? feed.Snapshot().Active.Where(latest => latest.Sequence <= upTo) : [];

    public IReadOnlyList<JournalEvent> ReadAfter(long sequence)
    {
        var events = feed.ReadAfter(sequence);
        if (feed.RemovedUpTo(sequence, events) is var removed && removed > lossKnownUpTo)
        {
            lossKnownUpTo = removed;
            onLoss($"the journal no longer holds all from {sequence + 1} to {removed}");
        }

        return events;
    }

    /// <summary>The target has the active alarms, and everything up to here.</summary>
    public void MoveTo(long sequence)
    {
        // A journal that takes a new id while it runs goes on with its numbers.
        var next = new ForwardPosition(feed.JournalId, sequence, ActiveSent: true);
        if (next != position)
        {
            position = next;
            onMoved(next);
        }
    }

    /// <summary>One caller at a time, which need not be the sender.</summary>
    public int CountBacklog(CancellationToken stop)
    {
        countedUpTo = Math.Max(countedUpTo, position.Sequence);
        while (!stop.IsCancellationRequested && feed.ReadAfter(countedUpTo) is [.., var last] events)
        {
            countedUpTo = last.Sequence;
            foreach (var entry in events)
            {
                waiting.Enqueue(entry.Sequence);
            }
        }

        while (waiting.TryPeek(out var oldest) && oldest <= position.Sequence)
        {
            waiting.Dequeue();
        }

        return waiting.Count + UnsentActive().Count();
    }
}
