namespace StreamDetect.Alarms.Journal.Replication;

/// <summary>The latest events, so that a node that lags needs no database to catch up. Its owner locks it.</summary>
internal sealed class RecentEvents(long after)
{
    private const int Kept = 4096;

    private readonly List<Parcel> events = [];

    public long Last => events.Count > 0 ? events[^1].Sequence : after;

    public void Add(IEnumerable<Parcel> more)
    {
        events.AddRange(more);
        if (events.Count - Kept is >= Kept and var surplus)
        {
            after = events[surplus - 1].Sequence;
            events.RemoveRange(0, surplus);
        }
    }

    /// <summary>Null if they do not reach back so far.</summary>
    public List<Parcel>? After(long sequence, int limit) =>
        sequence < after ? null : [.. events.Skip(events.FindLastIndex(entry => entry.Sequence <= sequence) + 1).Take(limit)];

    public RecentEvents Copy()
    {
        var copy = new RecentEvents(after);
        copy.Add(events);
        return copy;
    }
}
