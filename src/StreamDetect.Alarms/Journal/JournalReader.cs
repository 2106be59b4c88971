using StreamDetect.Signal;

namespace StreamDetect.Alarms.Journal;

/// <summary>Reads the store and the backlog as one. The backlog is read first, so an event that is stored meanwhile is not missed.</summary>
internal sealed class JournalReader(IEventStore store, Backlog backlog)
{
    public IReadOnlyList<JournalEvent> ReadAfter(long sequence, int limit)
    {
        var (waiting, storedUpTo) = backlog.ReadAfter(sequence, limit);
        var stored = sequence < storedUpTo ? store.ReadAfter(sequence, limit) : [];
        return [.. stored.TakeWhile(entry => entry.Sequence <= storedUpTo).Concat(waiting).Take(limit)];
    }

    public AlarmPage List(AlarmQuery query)
    {
        // A review that is waiting can move a stored alarm into the list, or out of it.
        var known = backlog.Alarms(query with { Verdicts = null });
        var isAllKnown = query.ActiveOnly || (query.Id is not null && known.Count > 0);
        foreach (var stored in isAllKnown ? [] : Stored(query with { Newer = known }))
        {
            var id = stored.Latest.Alarm.Id;
            known[id] = known.TryGetValue(id, out var newer) ? stored with { Latest = newer.Latest } : stored;
        }

        List<ListedAlarm> alarms =
        [
            .. known.Values.Where(alarm => (isAllKnown || alarm.First > 0) && alarm.First < query.Before && query.Matches(alarm.Latest.Alarm))
                .OrderByDescending(alarm => alarm.First),
        ];
        return new([.. alarms.Take(query.Limit).Select(alarm => alarm.Latest)], alarms.Count > query.Limit ? alarms[query.Limit - 1].First : null);
    }

    private IReadOnlyList<ListedAlarm> Stored(AlarmQuery query)
    {
        try
        {
            return store.List(query);
        }
        catch (StreamDetectException) when (query.Id is null && (store.Damage is not null || backlog.ReadAfter(0, 1).Waiting.Count > 0))
        {
            // The journal's alarm tells of the fault, and the alarms in memory are better than none.
            return [];
        }
    }
}
