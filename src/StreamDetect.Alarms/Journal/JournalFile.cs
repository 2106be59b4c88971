using Dapper;
using Microsoft.Data.Sqlite;
using StreamDetect.Alarms.Journal.Sqlite;
using StreamDetect.Alarms.Journal.Tables;
using StreamDetect.Signal;

namespace StreamDetect.Alarms.Journal;

/// <summary>A SQLite journal seen from outside the daemon, which may be running. Nothing here changes it.</summary>
public sealed class JournalFile(string path)
{
    public string Path { get; } = System.IO.Path.GetFullPath(path);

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

    /// <summary>Hands over each readable event, oldest first, and only then throws if any was not.</summary>
    public void Export(Action<JournalEvent> write) => Read(database =>
    {
        var salvage = new Salvage(database);
        foreach (var entry in salvage.Events())
        {
            write(entry);
        }

        return salvage.Skipped is { } why ? throw new InvalidDataException($"{why} All that could be read was exported.") : 0;
    });

    /// <summary>Returns the number of events, or throws the first fault found.</summary>
    public long Verify() => Read(database => Database.Verify(database, CancellationToken.None));

    /// <summary>As <see cref="Verify"/>, but it leaves not even SQLite's side files behind, and first hands over each subject's latest action.</summary>
    public long Examine(Action<IReadOnlyList<WardAction>> standing) => Read(
        database =>
        {
            standing([.. EventTables.Live(database).Subjects.Select(entry => entry.Action)]);
            return Database.Verify(database, CancellationToken.None);
        },
        isAtRest: !File.Exists($"{Path}-wal"));

    /// <summary>Writes a verified copy of one moment, and returns its number of events. It never replaces a file.</summary>
    public long BackUp(string destination) => Read(database =>
    {
        var target = System.IO.Path.GetFullPath(destination);
        if (System.IO.Path.Exists(target) || target.StartsWith(Path, StringComparison.Ordinal) && target[Path.Length..] is "-wal" or "-shm" or "-journal")
        {
            throw new StreamDetectException($"{target} already exists, or belongs to the journal. Name a new file.");
        }

        var partial = $"{target}.{System.IO.Path.GetRandomFileName()}.partial";
        try
        {
            Directory.CreateDirectory(System.IO.Path.GetDirectoryName(target)!);
            var events = Copy(database, partial);
            File.Move(partial, target, overwrite: false);
            return events;
        }
        catch (Exception fault) when (Database.IsFault(fault) && !Database.IsDamage(fault))
        {
            throw new StreamDetectException($"Cannot write {target}: {fault.Message.Replace(partial, target, StringComparison.Ordinal)}", fault);
        }
        finally
        {
            Database.Delete(partial);
        }
    });

    private long Copy(SqliteConnection database, string copyPath)
    {
        Database.CreateEmptyLike(Path, copyPath);
        database.Execute("VACUUM INTO @copyPath", new { copyPath });
        using var copy = Database.Connect(copyPath, SqliteOpenMode.ReadWrite);

        // The journal goes on giving out numbers, which a restored copy would give out again.
        copy.Execute("UPDATE journal SET id = @id", new { id = BufferedJournal.NewId() });
        return Database.Verify(copy, CancellationToken.None);
    }

    private T Read<T>(Func<SqliteConnection, T> read, bool isAtRest = false)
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
