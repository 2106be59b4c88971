using Microsoft.Data.Sqlite;
using StreamDetect.Signal;

namespace StreamDetect.Alarms.Journal.Sqlite;

/// <summary>Verifies one file in the background: at first, daily, and when someone else has written to it. Writes alone would never meet old damage.</summary>
internal sealed class Patrol(JournalFolder folder, Func<SqliteConnection> open, TimeProvider clock) : IDisposable
{
    private const int StepsBetweenLooksAtStop = 10_000;

    private static readonly TimeSpan Every = TimeSpan.FromDays(1);

    private readonly CancellationTokenSource stop = new();
    private Task round = Task.CompletedTask;
    private (long, DateTime) stamp;
    private long? startedAt;

    /// <summary>Call before each write. Throws the damage that has been found.</summary>
    public void Look()
    {
        if (!folder.HasJournal || !folder.HasLog)
        {
            // SQLite carries on writing to a deleted file.
            throw folder.HasJournal ? new InvalidDataException("Its write-ahead log has been removed.") : JournalFolder.Removed();
        }

        var seen = folder.Stamp;
        (startedAt, stamp) = (seen == stamp ? startedAt : null, seen);
        if (round.Exception?.InnerException is { } fault && (Database.IsDamage(fault) || fault is StreamDetectException))
        {
            throw new InvalidDataException(fault.Message, fault);
        }

        if (round.IsCompleted && (startedAt is not { } at || clock.GetElapsedTime(at) >= Every))
        {
            startedAt = clock.GetTimestamp();
            var token = stop.Token;
            round = Task.Factory.StartNew(() => Verify(token), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
    }

    /// <summary>Call after each write, which may have changed the file.</summary>
    public void Wrote() => stamp = folder.Stamp;

    /// <summary>Breaks off the round, and waits for it to close the file.</summary>
    public void Stop(TimeSpan patience)
    {
        stop.Cancel();
        Task.WaitAny([round], patience);
    }

    public void Dispose()
    {
        Stop(TimeSpan.FromSeconds(0.2));
        stop.Dispose();
    }

    private void Verify(CancellationToken cancel)
    {
        using var database = open();

        // The integrity check is one long statement.
        SQLitePCL.raw.sqlite3_progress_handler(database.Handle, StepsBetweenLooksAtStop, _ => cancel.IsCancellationRequested ? 1 : 0, null);
        Database.Verify(database, cancel);
    }
}
