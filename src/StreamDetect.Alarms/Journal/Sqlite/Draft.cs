using Dapper;
using Microsoft.Data.Sqlite;
using StreamDetect.Alarms.Journal.Tables;

namespace StreamDetect.Alarms.Journal.Sqlite;

/// <summary>Builds a new journal from what is left of the old one, and what the daemon has in memory.</summary>
internal static class Draft
{
    /// <param name="storedUpTo">The highest number that the old journal should have. The batch's events follow it.</param>
    public static (long Salvaged, long WholeAfter) Build(JournalFolder folder, SqliteConnection? old, long storedUpTo, Batch batch)
    {
        Database.Delete(folder.DraftPath);
        try
        {
            Database.CreateEmptyLike(folder.Path, folder.DraftPath);
            using var draft = Database.Connect(folder.DraftPath, SqliteOpenMode.ReadWrite, SqliteSchema.Create);
            var salvage = old is null ? null : new Salvage(old);
            var carried = new Queue<JournalEvent>(batch.Live.Where(entry => entry.Sequence <= storedUpTo).OrderBy(entry => entry.Sequence));
            var (salvaged, last) = (0L, 0L);

            IEnumerable<JournalEvent> InOrder()
            {
                foreach (var entry in salvage?.Events().TakeWhile(entry => entry.Sequence <= storedUpTo) ?? [])
                {
                    while (carried.TryPeek(out var next) && next.Sequence < entry.Sequence)
                    {
                        yield return carried.Dequeue();
                    }

                    (salvaged, last) = (salvaged + 1, entry.Sequence);
                    yield return entry;
                }
            }

            draft.Execute("BEGIN TRANSACTION");
            EventTables.Append(draft, batch, InOrder().Concat(Drain(carried)).Concat(batch.Events));
            var wholeAfter = last < storedUpTo ? storedUpTo : salvage?.WholeAfter ?? 0;
            draft.Execute("UPDATE journal SET whole_after = max(whole_after, @wholeAfter); COMMIT", new { wholeAfter });
            return (salvaged, wholeAfter);
        }
        catch
        {
            Database.Delete(folder.DraftPath);
            throw;
        }
    }

    private static IEnumerable<JournalEvent> Drain(Queue<JournalEvent> events)
    {
        while (events.TryDequeue(out var entry))
        {
            yield return entry;
        }
    }
}
