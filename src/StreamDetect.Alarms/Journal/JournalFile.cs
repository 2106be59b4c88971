using System.Data.Common;
using Dapper;
using Microsoft.Data.Sqlite;
using StreamDetect.Alarms.Journal.Sqlite;
using StreamDetect.Alarms.Journal.Tables;
using StreamDetect.Signal;

namespace StreamDetect.Alarms.Journal;

/// <summary>A SQLite journal: a daemon's, or a backup.</summary>
public sealed class JournalFile(string path) : StoredJournal
{
    public string Path { get; } = System.IO.Path.GetFullPath(path);

    public override string Name => Path;

    /// <summary>Whether a daemon has kept a journal here that is now gone.</summary>
    public bool IsLost
    {
        get
        {
            using var folder = new JournalFolder(System.IO.Path.GetDirectoryName(Path)!);
            return folder.HadJournal && !folder.HasJournal;
        }
    }

    public static JournalFile In(string folder) => new(System.IO.Path.Combine(folder, "journal.db"));

    public override long Verify() => Read(database => Database.Verify(database, CancellationToken.None));

    public override long Examine(Action<IReadOnlyList<WardAction>> standing) => ReadWithoutTrace(database =>
    {
        standing(EventTables.Standing(database));
        return Database.Verify(database, CancellationToken.None);
    });

    /// <summary>Reads one verified moment of a journal that no daemon has open.</summary>
    internal T ReadVerified<T>(Func<DbConnection, T> read)
    {
        using var folder = new JournalFolder(System.IO.Path.GetDirectoryName(Path)!);
        if (folder.Path == Path && File.Exists(folder.LockPath))
        {
            folder.Own();
        }

        return ReadWithoutTrace(database =>
        {
            database.Execute("BEGIN TRANSACTION");
            Database.Verify(database, CancellationToken.None);
            return read(database);
        });
    }

    private protected override T Read<T>(Func<DbConnection, T> read) => Read(read, isAtRest: false);

    private protected override void Copy(DbConnection database, string copyPath)
    {
        Database.CreateEmptyLike(Path, copyPath);
        database.Execute("VACUUM INTO @copyPath", new { copyPath });
    }

    private protected override bool Owns(string file) => file.StartsWith(Path, StringComparison.Ordinal) && file[Path.Length..] is "-wal" or "-shm" or "-journal";

    // An ordinary reader would leave SQLite's side files behind.
    private T ReadWithoutTrace<T>(Func<DbConnection, T> read) => Read(read, isAtRest: !File.Exists($"{Path}-wal"));

    private T Read<T>(Func<DbConnection, T> read, bool isAtRest)
    {
        if (!File.Exists(Path))
        {
            throw new StreamDetectException($"There is no journal at {Path}, or it is not yours to read.");
        }

        try
        {
            using var database = isAtRest ? Database.OpenAtRest(Path) : Database.OpenToRead(Path, mayGoWithoutLocks: true);
            return read(database);
        }
        catch (Exception fault) when (fault is SqliteException || Database.IsDamage(fault))
        {
            throw Database.CannotRead(Path, fault);
        }
    }
}
