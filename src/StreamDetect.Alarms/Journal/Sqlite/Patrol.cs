using Microsoft.Data.Sqlite;

namespace StreamDetect.Alarms.Journal.Sqlite;

/// <summary>Verifies one file in the background: at first, daily, and when someone else has written to it. Writes alone would never meet old damage.</summary>
internal sealed class Patrol(JournalFolder folder, TimeProvider clock) : IDisposable
{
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
            throw new InvalidDataException(folder.HasJournal ? "Its write-ahead log has been removed." : "The file has been removed.");
        }

        startedAt = folder.Stamp == stamp ? startedAt : null;
        if (round.Exception?.InnerException is { } fault && Database.IsDamage(fault))
        {
            throw new InvalidDataException(fault.Message, fault);
        }

        if (round.IsCompleted && (startedAt is not { } at || clock.GetElapsedTime(at) >= Every))
        {
            startedAt = clock.GetTimestamp();
            var (database, token) = (Database.OpenToRead(folder.Path, mayGoWithoutLocks: false), stop.Token);
            round = Task.Factory.StartNew(() => Verify(database, token), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
    }

    /// <summary>Call after each write, which may have changed the file.</summary>
    public void Wrote() => stamp = folder.Stamp;

    public void Dispose()
    {
        stop.Cancel();
        Task.WaitAny([round], TimeSpan.FromSeconds(1));
        stop.Dispose();
    }

    private static void Verify(SqliteConnection database, CancellationToken stop)
    {
        using (database)
        {
            Verifier.Check(database, stop);
        }
    }
}
