using System.Diagnostics;
using Microsoft.Data.Sqlite;
using StreamDetect.Alarms.Journal.Tables;
using StreamDetect.Signal;

namespace StreamDetect.Alarms.Journal.Sqlite;

/// <summary>Keeps a sound journal.db in a folder: it opens the file when it can, and replaces it when it is damaged.</summary>
internal sealed class SqliteStore(string directory, TimeProvider clock, Retention retention) : IEventStore
{
    private static readonly TimeSpan PatienceWithPatrol = TimeSpan.FromSeconds(2);

    private readonly JournalFolder folder = new(directory);
    private readonly Pruner pruner = new(retention, clock);

    // Held to open the file and to swap it, so that no reader pairs one file with another's log.
    private readonly Lock opening = new();
    private (SqliteConnection Database, Patrol Patrol)? writer;
    private (string Id, long ReserveUpTo, long WholeAfter)? committed;
    private (StreamDetectException Fault, long RetryAt)? failedReplacement;
    private Replacement? untold;
    private volatile string? damage;
    private long storedUpTo;
    private bool hasWritten;
    private bool mayHaveStrays = true;

    public string? Damage => damage;

    public StartingPoint Survey()
    {
        Rehearsal.Run();
        (var start, damage) = SqliteSurvey.Take(folder, clock);
        storedUpTo = start.LastSequence;
        return start;
    }

    public WriteOutcome Write(Batch batch)
    {
        try
        {
            folder.Own();
            if (damage is not null || (writer is null && !folder.HasJournal))
            {
                damage ??= folder.HadJournal ? Database.Damaged(folder.Path, JournalFolder.Removed()) : null;
                Replace(batch);
            }

            return Commit(batch);
        }
        catch (Exception fault) when (Database.IsFault(fault))
        {
            damage ??= Database.IsDamage(fault) ? Database.Damaged(folder.Path, fault) : null;
            if (damage is null && committed is null)
            {
                // SQLite opens a write-protected file read-only, for good.
                Close();
            }

            throw new StreamDetectException(damage ?? $"Cannot write the journal {folder.Path}: {fault.Message}", fault);
        }
    }

    public IReadOnlyList<JournalEvent> ReadAfter(long sequence, int limit) =>
        Read(database => EventRow.After(database, sequence, limit).Select(row => row.Parse()).ToList());

    public IReadOnlyList<ListedAlarm> List(AlarmQuery query) => Read(database => EventTables.List(database, query));

    public void Dispose()
    {
        // Only a writer that closes last moves the log into the file.
        writer?.Patrol.Stop(PatienceWithPatrol);
        Close();
        folder.Dispose();
    }

    private WriteOutcome Commit(Batch batch)
    {
        var (database, patrol) = writer ?? Open();
        if (committed is not null)
        {
            patrol.Look();
        }

        if (batch.Events.Count > 0 || committed != (batch.Id, batch.ReserveUpTo, batch.WholeAfter))
        {
            using var transaction = database.BeginTransaction();
            EventTables.Append(database, batch, batch.Events);
            Pruner.Remove(database, batch.RemoveUpTo);
            transaction.Commit();
            patrol.Wrote();
            mayHaveStrays |= committed?.WholeAfter != batch.WholeAfter;
            committed = (batch.Id, batch.ReserveUpTo, batch.WholeAfter);
            storedUpTo = batch.Events.Count > 0 ? batch.Events[^1].Sequence : storedUpTo;
        }

        var outcome = new WriteOutcome(untold, mayHaveStrays ? EventTables.Strays(database, batch) : [], pruner.Due(database));
        (untold, mayHaveStrays) = (null, false);
        return outcome;
    }

    private (SqliteConnection, Patrol) Open()
    {
        lock (opening)
        {
            writer = (Database.OpenToWrite(folder.Path), new Patrol(folder, OpenToRead, clock));
        }

        if (!hasWritten && Head.Read(writer.Value.Database).LastSequence > storedUpTo)
        {
            throw new InvalidDataException("It could not be read at the start, and its numbers have been given out again.");
        }

        folder.MarkStarted();
        hasWritten = true;
        return writer.Value;
    }

    private void Replace(Batch batch)
    {
        var started = Stopwatch.GetTimestamp();
        if (failedReplacement is var (earlier, retryAt) && started < retryAt)
        {
            throw earlier;
        }

        try
        {
            var (salvaged, wholeAfter) = BuildDraft(batch);
            using var held = opening.EnterScope();
            var aside = folder.AdoptDraft(clock.GetUtcNow());

            // Closed only now, so that SQLite does not write its log into the file that is kept.
            Close();
            untold = damage is null ? untold : new($"{damage} A new one has {salvaged} of its events.{(aside is null ? "" : $" The old file is kept as {aside}.")}", wholeAfter);
            (damage, hasWritten) = (null, true);
        }
        catch (Exception fault) when (Database.IsFault(fault))
        {
            // Copying a large journal is costly, so tries take a tenth of the time at most.
            var failure = new StreamDetectException($"{damage} Cannot start a new journal in {directory}: {fault.Message}".TrimStart(), fault);
            failedReplacement = (failure, started + (10 * (Stopwatch.GetTimestamp() - started)));
            throw failure;
        }
    }

    private (long Salvaged, long WholeAfter) BuildDraft(Batch batch)
    {
        try
        {
            // The writer can still read a file that has been deleted, and pages that were spoilt after it read them.
            if (committed is null)
            {
                Close();
            }

            using var reopened = damage is not null && writer is null ? Salvage.Open(folder.Path) : null;
            return Draft.Build(folder, writer?.Database ?? reopened, storedUpTo, batch);
        }
        catch (Exception fault) when (Database.IsFault(fault) && folder.HasJournal)
        {
            // There may be room for new events, if not for a copy of the old ones.
            return Draft.Build(folder, null, storedUpTo, batch);
        }
    }

    private void Close()
    {
        writer?.Patrol.Dispose();
        writer?.Database.Dispose();
        (writer, committed) = (null, null);
    }

    private SqliteConnection OpenToRead()
    {
        using var held = opening.EnterScope();
        return Database.OpenToRead(folder.Path, mayGoWithoutLocks: writer is null);
    }

    private List<T> Read<T>(Func<SqliteConnection, List<T>> read)
    {
        var before = writer;
        try
        {
            using var database = hasWritten || folder.HasJournal || folder.HadJournal ? OpenToRead() : null;
            return database is null ? [] : read(database);
        }
        catch (Exception fault) when (Database.IsFault(fault))
        {
            // Damage in a file that has been replaced meanwhile is no news.
            using var held = opening.EnterScope();
            damage ??= Database.IsDamage(fault) && before is not null && before == writer ? Database.Damaged(folder.Path, fault) : null;
            throw Database.CannotRead(folder.Path, fault);
        }
    }
}
