using Dapper;
using Npgsql;
using StreamDetect.Alarms.Journal.Tables;

namespace StreamDetect.Alarms.Journal.Postgres;

/// <summary>Where a new writer starts, from what the database holds and what the node knows.</summary>
internal static class Takeover
{
    /// <summary>How far the writer before is known to have stored.</summary>
    public static long StoredUpTo(Succession from) => from.Unstored is [var first, ..] ? first.Sequence - 1 : from.LastSequence;

    /// <summary>Whether the database lacks events that were stored, as after a restore. Numbers can be compared under one id only.</summary>
    public static bool IsBehind(Head head, Fence fence, Succession from) =>
        ((head.Id == from.Id || head.Id.Length == 0) && fence.StoredUpTo < StoredUpTo(from))
        || from.Live.Events.Any(entry => entry.Sequence > head.LastSequence && entry.Sequence <= StoredUpTo(from));

    public static StartingPoint FromMemory(Succession from)
    {
        var live = new LiveState();
        from.Live.Alarms.ToList().ForEach(alarm => live.Apply(alarm.Latest, alarm.First));
        from.Live.Subjects.ToList().ForEach(action => live.Apply(action));
        return new(null, from.LastSequence + BufferedJournal.ReservedNumbers, from.WholeAfter, live) { Unstored = Unstored(from, after: 0), StoredUpTo = StoredUpTo(from) };
    }

    /// <param name="tell">Told of what cannot be carried on from.</param>
    public static StartingPoint FromDatabase(NpgsqlConnection connection, Head head, Fence fence, Succession? from, Action<Replacement> tell)
    {
        var isBehind = from is not null && IsBehind(head, fence, from);
        var isKnown = head.Id.Length > 0 && (from is null || from.Id == head.Id);

        // Only the database's own id has its reservation there.
        var isReserved = from is null || (isKnown && !isBehind && from.LastSequence <= head.ReservedSequence);
        var last = Math.Max(Math.Max(head.ReservedSequence, head.LastSequence), isReserved ? 0 : from!.LastSequence + BufferedJournal.ReservedNumbers);
        var (id, wholeAfter) = (isKnown ? head.Id : null, Math.Max(head.WholeAfter, from?.WholeAfter ?? 0));
        if (isBehind)
        {
            return FromMemory(from!) with { Id = id, LastSequence = last, WholeAfter = wholeAfter };
        }

        if (from is not null && Overtaken(connection, head, from) is [.., var newest] overtaken)
        {
            tell(new($"{overtaken.Count} events were never stored, because another node had stored later ones.", newest));
        }

        var live = EventTables.Live(connection, damage => tell(new($"The journal is damaged, so an alarm or a bed's state may be lost: {damage.Message}", 0)));
        var unstored = from is null ? [] : Unstored(from, head.LastSequence);
        return new(id, last, wholeAfter, live.WithoutSuperseded()) { Unstored = unstored, StoredUpTo = unstored is [var first, ..] ? first.Sequence - 1 : last };
    }

    private static List<JournalEvent> Unstored(Succession from, long after) =>
        [.. from.Unstored.Where(entry => entry.Sequence > after).Select(entry => entry with { Stored = false })];

    // The chain of events cannot take one in its middle.
    private static List<long> Overtaken(NpgsqlConnection connection, Head head, Succession from)
    {
        var rows = from.Unstored.Where(entry => entry.Sequence > head.RemovedUpTo && entry.Sequence <= head.LastSequence).Select(entry => EventRow.Of(entry, 0)).ToList();
        var stored = connection.Query<(long, string)>("SELECT sequence, time FROM events WHERE sequence = ANY(@numbers)", new { numbers = rows.Select(row => row.Sequence).ToArray() });
        return [.. rows.ExceptBy(stored, row => (row.Sequence, row.Time)).Select(row => row.Sequence)];
    }
}
