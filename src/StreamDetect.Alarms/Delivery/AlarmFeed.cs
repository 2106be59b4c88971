using StreamDetect.Alarms.Journal;

namespace StreamDetect.Alarms.Delivery;

/// <summary>What clients may see. Each client keeps only its own sequence number, so one that stalls holds up nobody.</summary>
public sealed class AlarmFeed
{
    private const int RecentEvents = 1024;
    private const int PageEvents = 256;

    private readonly Lock gate = new();
    private readonly IJournal journal;
    private readonly Dictionary<string, AlarmEvent> active;

    // Every event after recentAfter.
    private readonly List<JournalEvent> recent = [];
    private long recentAfter;

    internal AlarmFeed(IJournal journal)
    {
        this.journal = journal;
        active = journal.List(new AlarmQuery(ActiveOnly: true)).Latest.ToDictionary(latest => latest.Alarm.Id);
        recentAfter = journal.LastSequence;
    }

    /// <summary>Called in order, on the journal's thread. A handler must not block.</summary>
    public event Action<JournalEvent>? Published;

    public string JournalId => journal.Id;

    /// <inheritdoc cref="IJournal.StoredUpTo"/>
    public long StoredUpTo => journal.StoredUpTo;

    /// <inheritdoc cref="IJournal.WholeAfter"/>
    public long WholeAfter => journal.WholeAfter;

    /// <inheritdoc cref="IJournal.Staleness"/>
    public TimeSpan Staleness => journal.Staleness;

    /// <summary>For what was just read after a number: up to where events may be missing from it, or 0 if none is. Numbers also skip without a loss.</summary>
    public long RemovedUpTo(long sequence, IReadOnlyList<JournalEvent> read) =>
        (read is not [.., var last] || last.Sequence - sequence != read.Count) && WholeAfter is var whole && whole > sequence ? whole : 0;

    /// <summary>The latest event of each active alarm, oldest first, and the number to read on from.</summary>
    public (IReadOnlyList<AlarmEvent> Active, long Sequence) Snapshot()
    {
        lock (gate)
        {
            return ([.. active.Values.OrderBy(latest => latest.Sequence).Select(AsItStands)], recent.Count > 0 ? recent[^1].Sequence : recentAfter);
        }
    }

    /// <summary>The next events, or none when the reader has caught up.</summary>
    public IReadOnlyList<JournalEvent> ReadAfter(long sequence)
    {
        while (true)
        {
            long olderUpTo;
            lock (gate)
            {
                if (sequence >= recentAfter)
                {
                    var first = recent.FindLastIndex(entry => entry.Sequence <= sequence) + 1;
                    return [.. recent.Skip(first).Take(PageEvents).Select(AsItStands)];
                }

                olderUpTo = recentAfter;
            }

            List<JournalEvent> older = [.. journal.ReadAfter(sequence, PageEvents).TakeWhile(entry => entry.Sequence <= olderUpTo)];
            if (older.Count > 0)
            {
                return older;
            }

            sequence = olderUpTo;
        }
    }

    /// <inheritdoc cref="IJournal.CountUnstored"/>
    public int CountUnstored(long upTo) => journal.CountUnstored(upTo);

    public AlarmPage List(AlarmQuery query) => journal.List(query);

    /// <summary>Each subject's latest action, oldest first: what a restart begins from.</summary>
    public IReadOnlyList<WardAction> Standing() => journal.Standing();

    public Alarm? Find(string id)
    {
        AlarmEvent? latest;
        lock (gate)
        {
            latest = recent.OfType<AlarmEvent>().LastOrDefault(entry => entry.Alarm.Id == id);
        }

        return (latest ?? journal.List(new AlarmQuery(Id: id)).Latest.SingleOrDefault())?.Alarm;
    }

    internal void Publish(IReadOnlyList<JournalEvent> events)
    {
        lock (gate)
        {
            recent.AddRange(events);
            foreach (var entry in events.OfType<AlarmEvent>())
            {
                active[entry.Alarm.Id] = entry;
                if (!entry.Alarm.IsActive)
                {
                    active.Remove(entry.Alarm.Id);
                }
            }

            ForgetOldest();
        }

        foreach (var entry in events)
        {
            Published?.Invoke(entry);
        }
    }

    private void ForgetOldest()
    {
        if (recent.Count - RecentEvents is > 0 and var surplus)
        {
            recentAfter = recent[surplus - 1].Sequence;
            recent.RemoveRange(0, surplus);
        }
    }

    private T AsItStands<T>(T entry)
        where T : JournalEvent => entry.Stored || entry.Sequence > journal.StoredUpTo ? entry : entry with { Stored = true };
}
