using System.Data.Common;
using Dapper;
using Microsoft.Data.Sqlite;
using StreamDetect.Alarms.Journal.Sqlite;
using StreamDetect.Signal;

namespace StreamDetect.Alarms.Journal;

/// <summary>A journal seen from outside the daemon, which may be running. Nothing here changes it.</summary>
public abstract class StoredJournal
{
    private protected StoredJournal()
    {
    }

    /// <summary>Where it is, for messages.</summary>
    public abstract string Name { get; }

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
    public abstract long Verify();

    /// <summary>As <see cref="Verify"/>, but it leaves no trace, and first hands over each subject's latest action.</summary>
    public abstract long Examine(Action<IReadOnlyList<WardAction>> standing);

    /// <summary>Writes a verified copy of one moment as a SQLite journal, and returns its number of events. It never replaces a file.</summary>
    public long BackUp(string destination) => Read(database =>
    {
        var target = Path.GetFullPath(destination);
        if (Path.Exists(target) || Owns(target))
        {
            throw new StreamDetectException($"{target} already exists, or belongs to the journal. Name a new file.");
        }

        var partial = $"{target}.{Path.GetRandomFileName()}.partial";
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            Copy(database, partial);
            var events = Seal(partial);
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

    private protected abstract T Read<T>(Func<DbConnection, T> read);

    private protected abstract void Copy(DbConnection database, string copyPath);

    private protected virtual bool Owns(string file) => false;

    private static long Seal(string copyPath)
    {
        using var copy = Database.Connect(copyPath, SqliteOpenMode.ReadWrite);

        // The journal goes on giving out numbers, which a restored copy would give out again.
        copy.Execute("UPDATE journal SET id = @id", new { id = BufferedJournal.NewId() });
        return Database.Verify(copy, CancellationToken.None);
    }
}
