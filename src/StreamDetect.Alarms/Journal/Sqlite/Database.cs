using System.Data;
using System.Data.Common;
using Dapper;
using Microsoft.Data.Sqlite;
using StreamDetect.Alarms.Journal.Tables;
using StreamDetect.Signal;
using static SQLitePCL.raw;

namespace StreamDetect.Alarms.Journal.Sqlite;

/// <summary>Opens SQLite files, and tells their damage from faults that may pass.</summary>
internal static class Database
{
    public static bool IsDamage(Exception fault) => fault
        is InvalidDataException or DataException or InvalidCastException or FormatException
        or SqliteException { SqliteErrorCode: SQLITE_ERROR or SQLITE_CORRUPT or SQLITE_CONSTRAINT or SQLITE_MISMATCH or SQLITE_NOTADB or SQLITE_TOOBIG };

    public static bool IsFault(Exception fault) => fault is SqliteException or IOException or UnauthorizedAccessException || IsDamage(fault);

    public static string Damaged(string path, Exception fault) => $"The journal {path} is damaged: {fault.Message}";

    public static StreamDetectException CannotRead(string path, Exception fault) =>
        new(IsDamage(fault) ? Damaged(path, fault) : $"Cannot read the journal {path}: {fault.Message}", fault);

    public static SqliteConnection Connect(string source, SqliteOpenMode mode, Action<SqliteConnection>? prepare = null)
    {
        // An alarm waits for the journal, so a locked file must fail soon.
        var settings = new SqliteConnectionStringBuilder { DataSource = source, Mode = mode, Pooling = false, DefaultTimeout = 1 };
        var database = new SqliteConnection(settings.ToString());
        try
        {
            database.Open();
            prepare?.Invoke(database);
            return database;
        }
        catch
        {
            database.Dispose();
            throw;
        }
    }

    public static SqliteConnection OpenToWrite(string path) => Connect(WithHeader(path), SqliteOpenMode.ReadWrite, database =>
    {
        SqliteSchema.RequireOurs(database, path);
        database.Execute("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 8000000");
    });

    /// <param name="mayGoWithoutLocks">Not in a process that has the file open to write: closing such a reader would drop the writer's locks.</param>
    public static SqliteConnection OpenToRead(string path, bool mayGoWithoutLocks)
    {
        try
        {
            return Connect(WithHeader(path), SqliteOpenMode.ReadOnly, database => SqliteSchema.RequireOurs(database, path));
        }
        catch (SqliteException fault) when (mayGoWithoutLocks && fault.SqliteErrorCode is SQLITE_IOERR or SQLITE_FULL or SQLITE_CANTOPEN or SQLITE_READONLY)
        {
            // Readers share locks through a file, which a full or read-only disk cannot take. Nobody can be writing then.
            var address = $"file:{Uri.EscapeDataString(path)}?{(File.Exists($"{path}-wal") ? "vfs=unix-none" : "immutable=1")}";
            return Connect(address, SqliteOpenMode.ReadOnly, database =>
            {
                database.Execute("PRAGMA locking_mode = EXCLUSIVE");
                SqliteSchema.RequireOurs(database, path);
            });
        }
    }

    /// <summary>For a file without a log, which nobody has open. An ordinary reader would create one.</summary>
    public static SqliteConnection OpenAtRest(string path) =>
        Connect($"file:{Uri.EscapeDataString(WithHeader(path))}?immutable=1", SqliteOpenMode.ReadOnly, database => SqliteSchema.RequireOurs(database, path));

    /// <summary>Checks one moment of a journal. Returns its number of events, or throws the first damage found.</summary>
    public static long Verify(DbConnection database, CancellationToken stop)
    {
        database.Execute("SAVEPOINT verifying");
        if (database.ExecuteScalar<string>("PRAGMA integrity_check(1)") is not "ok" and var integrity)
        {
            throw new InvalidDataException($"SQLite's integrity check says: {integrity?.Split('\n')[^1]}.");
        }

        var events = Verifier.Check(database, stop);
        database.Execute("RELEASE verifying");
        return events;
    }

    /// <summary>A copy of a journal is as private as the journal. With no original file, it is its owner's alone.</summary>
    public static void CreateEmptyLike(string? original, string path)
    {
        File.WriteAllBytes(path, []);
        if (!OperatingSystem.IsWindows() && (original is null || File.Exists(original)))
        {
            File.SetUnixFileMode(path, (original is null ? UnixFileMode.None : File.GetUnixFileMode(original)) | UnixFileMode.UserRead | UnixFileMode.UserWrite);
        }
    }

    public static void Delete(string path)
    {
        foreach (var file in new[] { path, $"{path}-wal", $"{path}-shm", $"{path}-journal" }.Where(File.Exists))
        {
            File.Delete(file);
        }
    }

    // SQLite would take an empty file for a new database, and delete its log.
    private static string WithHeader(string path) =>
        new FileInfo(path) is { Exists: true, LinkTarget: null, Length: < 512 } ? throw new InvalidDataException("The file is cut short.") : path;
}
