using StreamDetect.Alarms.Journal.Tables;
using StreamDetect.Signal;

namespace StreamDetect.Alarms.Journal.Sqlite;

/// <summary>Learns what it can from a folder at the start, without writing to the journal.</summary>
internal static class SqliteSurvey
{
    public static (StartingPoint Start, string? Damage) Take(JournalFolder folder, TimeProvider clock)
    {
        try
        {
            folder.Own();
        }
        catch (Exception fault) when (Database.IsFault(fault))
        {
            // Each write tries again, and tells why it cannot.
        }

        string? damage = null;
        try
        {
            return (folder.HasJournal || folder.HadJournal ? ReadOrSalvage(folder, ref damage) : new(null, 0, 0, new()), damage);
        }
        catch (Exception fault) when (Database.IsFault(fault))
        {
            // The file may be readable later, so our numbers must lie above any that it can hold. A count of microseconds does.
            return (new(null, clock.GetUtcNow().ToUnixTimeMilliseconds() * 1000, 0, new()), damage);
        }
        catch (StreamDetectException)
        {
            folder.Dispose();
            throw;
        }
    }

    private static StartingPoint ReadOrSalvage(JournalFolder folder, ref string? damage)
    {
        try
        {
            using var database = folder.HasJournal ? Database.OpenToRead(folder.Path, mayGoWithoutLocks: true) : throw JournalFolder.Removed();
            var head = Head.Read(database);
            return new(head.Id, Math.Max(head.ReservedSequence, head.LastSequence), head.WholeAfter, EventTables.Live(database).WithoutSuperseded());
        }
        catch (Exception fault) when (Database.IsDamage(fault))
        {
            damage = Database.Damaged(folder.Path, fault);
        }

        using var damaged = Salvage.Open(folder.Path);
        var (live, last) = (new LiveState(), 0L);
        foreach (var entry in new Salvage(damaged).Events())
        {
            live.Apply(entry);
            last = entry.Sequence;
        }

        return new(null, last + BufferedJournal.ReservedNumbers, 0, live.WithoutSuperseded());
    }
}
