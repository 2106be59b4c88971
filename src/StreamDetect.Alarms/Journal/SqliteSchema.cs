using Dapper;
using Microsoft.Data.Sqlite;
using StreamDetect.Signal;

namespace StreamDetect.Alarms.Journal;

internal static class SqliteSchema
{
    // "SDJL", which tells a journal from any other SQLite file.
    private const int ApplicationId = 0x53444A4C;

    // A file's user_version counts the steps that it has had. Append steps; never edit one that has shipped.
    private static readonly string[] Steps =
    [
        """
        CREATE TABLE journal (id TEXT NOT NULL, reserved_sequence INTEGER NOT NULL) STRICT;
        INSERT INTO journal VALUES (lower(hex(randomblob(16))), 0);
        CREATE TABLE events (sequence INTEGER PRIMARY KEY, time TEXT NOT NULL, type TEXT NOT NULL, bed TEXT NOT NULL, body TEXT NOT NULL) STRICT;
        CREATE TABLE alarms (
            first_sequence INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, bed TEXT NOT NULL, admission TEXT NOT NULL,
            active INTEGER NOT NULL, last_sequence INTEGER NOT NULL) STRICT;
        CREATE TABLE subjects (subject TEXT PRIMARY KEY, last_sequence INTEGER NOT NULL) STRICT;
        CREATE INDEX alarms_by_bed ON alarms (bed);
        CREATE INDEX active_alarms ON alarms (active) WHERE active = 1;
        """,
    ];

    public static void Upgrade(SqliteConnection connection)
    {
        var version = connection.ExecuteScalar<int>("PRAGMA user_version");
        var isEmpty = connection.ExecuteScalar<int>("SELECT count(*) FROM sqlite_schema") == 0;
        if (!isEmpty && connection.ExecuteScalar<int>("PRAGMA application_id") != ApplicationId)
        {
            throw new StreamDetectException($"{connection.DataSource} is a database, but not a StreamDetect journal.");
        }

        if (version > Steps.Length)
        {
            throw new StreamDetectException(
                $"The journal {connection.DataSource} has format {version}, and this StreamDetect reads up to {Steps.Length}. Use a newer release.");
        }

        connection.Execute("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL");
        using var transaction = connection.BeginTransaction();
        foreach (var step in Steps.Skip(version))
        {
            connection.Execute(step, transaction: transaction);
        }

        connection.Execute($"PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {Steps.Length}", transaction: transaction);
        transaction.Commit();
    }
}
