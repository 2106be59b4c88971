using System.Data.Common;
using Microsoft.Data.Sqlite;
using StreamDetect.Alarms.Journal.Tables;

namespace StreamDetect.Alarms.Journal.Sqlite;

/// <summary>Reads the sound events of a journal, stepping over bad rows and pages.</summary>
internal sealed class Salvage(DbConnection database)
{
    private const int PageEvents = 256;

    /// <summary>The first damage that was stepped over.</summary>
    public string? Skipped { get; private set; }

    /// <summary>No event is missing between this number and the last one read.</summary>
    public long WholeAfter { get; private set; }

    /// <summary>Opens a damaged file and leaves it as it is. The caller must not have it open to write.</summary>
    public static SqliteConnection Open(string path)
    {
        SqliteConnection? database = null;
        try
        {
            if (File.Exists(path))
            {
                database = Database.OpenToRead(path, mayGoWithoutLocks: true);
                _ = Head.Read(database);
                return database;
            }
        }
        catch (Exception fault) when (Database.IsDamage(fault))
        {
            database?.Dispose();
        }

        return OpenMendedCopy(path);
    }

    public IEnumerable<JournalEvent> Events()
    {
        var last = 0L;
        for (long? after = 0; after is { } from;)
        {
            var (rows, isBlocked) = Read(from, PageEvents);
            foreach (var row in rows)
            {
                if (row.Sequence > last && Parse(row) is { } entry)
                {
                    WholeAfter = row.Previous == last ? WholeAfter : row.Previous;
                    last = row.Sequence;
                    yield return entry;
                }
            }

            // A bad row's number may be garbage too, so it does not say where to go on.
            after = last > from ? last : isBlocked || rows.Count > 0 ? NextReadable(from) : null;
        }
    }

    // Every journal has the same first page, but for its counts. With a new one, SQLite can find the tables again.
    private static SqliteConnection OpenMendedCopy(string path)
    {
        const int PageCountOffset = 28;
        var copy = $"{path}.salvage";
        try
        {
            Database.Delete(copy);
            Database.Connect(copy, SqliteOpenMode.ReadWriteCreate, SqliteSchema.Create).Dispose();
            var firstPage = File.ReadAllBytes(copy).AsSpan(0, SqliteSchema.PageBytes);
            firstPage.Slice(PageCountOffset, sizeof(int)).Clear();
            string[] suffixes = ["", "-wal"];
            foreach (var suffix in suffixes.Where(suffix => File.Exists(path + suffix)))
            {
                File.Copy(path + suffix, copy + suffix, overwrite: true);
            }

            using (var file = File.OpenWrite(copy))
            {
                file.Write(firstPage);
            }

            // The first read opens the copy's files, which can then be deleted.
            return Database.Connect(copy, SqliteOpenMode.ReadOnly, database => new Salvage(database).Read(0, 1));
        }
        finally
        {
            Database.Delete(copy);
        }
    }

    private (List<EventRow> Rows, bool IsBlocked) Read(long after, int limit)
    {
        List<EventRow> rows = [];
        try
        {
            foreach (var row in EventRow.After(database, after, limit))
            {
                rows.Add(row);
            }

            return (rows, false);
        }
        catch (Exception fault) when (Database.IsDamage(fault))
        {
            Skipped ??= fault.Message;
            return (rows, true);
        }
    }

    // Strides double until one lands beyond the damage, and then halve to find its edge.
    private long? NextReadable(long bad)
    {
        var good = bad + 1;
        for (var stride = 2L; !IsReadable(good); stride *= 2)
        {
            if (stride > 1L << 60)
            {
                return null;
            }

            (bad, good) = (good, good + stride);
        }

        while (good - bad > 1)
        {
            var middle = bad + ((good - bad) / 2);
            (bad, good) = IsReadable(middle) ? (bad, middle) : (middle, good);
        }

        return good;
    }

    private bool IsReadable(long after) => Read(after, 1) is (var rows, false) && rows.TrueForAll(row => row.Sequence > after && Parse(row) is not null);

    private JournalEvent? Parse(EventRow row)
    {
        try
        {
            return row.Parse();
        }
        catch (InvalidDataException fault)
        {
            Skipped ??= fault.Message;
            return null;
        }
    }
}
