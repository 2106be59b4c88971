namespace StreamDetect.Alarms.Journal;

/// <summary>The journal's memory: the events that wait to be stored, and the live state. Any thread may call it.</summary>
internal sealed class Backlog(LiveState live, long storedUpTo)
{
    public const int Capacity = 20_000;
    private const int Quarter = Capacity / 4;

    private readonly Lock gate = new();
    private readonly List<(long First, JournalEvent Event)> waiting = [];

    public long StoredUpTo { get; private set; } = storedUpTo;

    /// <summary>Returns the numbers of the events that had to make room.</summary>
    public IReadOnlyCollection<long> Add(IEnumerable<JournalEvent> events)
    {
        using var held = gate.EnterScope();
        waiting.AddRange(events.Select(entry => (live.Apply(entry), entry)));
        return waiting.Count > Capacity ? Shed() : [];
    }

    public void MarkStored(long upTo)
    {
        using var held = gate.EnterScope();
        StoredUpTo = upTo;
        waiting.RemoveAll(item => item.Event.Sequence <= upTo);
    }

    public (IReadOnlyList<JournalEvent> Waiting, long StoredUpTo) ReadAfter(long sequence, int limit)
    {
        using var held = gate.EnterScope();
        return ([.. waiting.Select(item => item.Event).Where(entry => entry.Sequence > sequence).Take(limit)], StoredUpTo);
    }

    public int CountUpTo(long sequence)
    {
        using var held = gate.EnterScope();
        return waiting.Count(item => item.Event.Sequence <= sequence);
    }

    public IReadOnlyList<JournalEvent> Live()
    {
        using var held = gate.EnterScope();
        return [.. live.Events];
    }

    /// <summary>The live state with each alarm's place, and the events that wait, each oldest first.</summary>
    public (List<(long First, JournalEvent Event)> Live, List<(long First, JournalEvent Event)> Waiting) Copy()
    {
        using var held = gate.EnterScope();
        var places = live.Alarms.Select(listed => (listed.First, Event: (JournalEvent)listed.Latest)).Concat(live.Subjects.Select(entry => (First: 0L, Event: (JournalEvent)entry)));
        return ([.. places.OrderBy(item => item.Event.Sequence)], [.. waiting]);
    }

    /// <summary>Takes waiting events that the live state has had already.</summary>
    public void Seed(IEnumerable<(long First, JournalEvent Event)> events)
    {
        using var held = gate.EnterScope();
        waiting.AddRange(events);
    }

    public IReadOnlyList<WardAction> Standing()
    {
        using var held = gate.EnterScope();
        return [.. live.Subjects.Select(entry => entry.Action)];
    }

    /// <summary>The alarms that are active or have an event waiting, by id.</summary>
    public Dictionary<string, ListedAlarm> Alarms(AlarmQuery query)
    {
        using var held = gate.EnterScope();
        var unstored = waiting.Where(item => item.Event is AlarmEvent).Select(item => new ListedAlarm(item.First, (AlarmEvent)item.Event));
        return unstored.Concat(live.Alarms).GroupBy(listed => listed.Latest.Alarm.Id)
            .Select(same => (First: same.Max(listed => listed.First), same.Last().Latest))
            .Where(alarm => query.Matches(alarm.Latest.Alarm))
            .ToDictionary(alarm => alarm.Latest.Alarm.Id, alarm => new ListedAlarm(alarm.First, alarm.Latest with { Stored = alarm.Latest.Sequence <= StoredUpTo }));
    }

    // Technical alarms go first, being the ones that come in floods. What stays: the newest events, the live state,
    // and the last word on each subject and on each alarm that the store already knows.
    private HashSet<long> Shed()
    {
        var lastWords = waiting.Where(item => item.Event is ActionEvent { Action.Subject: not null } || (item.First > 0 && item.First <= StoredUpTo))
            .GroupBy(item => (item.First, (item.Event as ActionEvent)?.Action.Subject), (_, same) => same.Last().Event);
        HashSet<long> needed = [.. live.Events.Concat(lastWords).Select(entry => entry.Sequence)];
        HashSet<long> shed =
        [
            .. waiting.SkipLast(Quarter).Select(item => item.Event).Where(entry => !needed.Contains(entry.Sequence))
                .OrderBy(entry => entry is not AlarmEvent { Alarm.IsTechnical: true })
                .Take(waiting.Count - Capacity + Quarter).Select(entry => entry.Sequence),
        ];
        waiting.RemoveAll(item => shed.Contains(item.Event.Sequence));
        return shed;
    }
}
