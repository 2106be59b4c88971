using Dapper;
using Microsoft.Data.Sqlite;
using StreamDetect.Signal;

namespace StreamDetect.Alarms.Journal.Sqlite;

internal static class SqliteSchema
{
    public const int PageBytes = 4096;

    // "SDJL", which tells a journal from any other SQLite file.
    private const int ApplicationId = 0x53444A4C;
    private const int Format = 1;

    private const string Tables = """
        CREATE TABLE journal (
            id TEXT NOT NULL, reserved_sequence INTEGER NOT NULL, last_sequence INTEGER NOT NULL,
            removed_up_to INTEGER NOT NULL, whole_after INTEGER NOT NULL) STRICT;
        INSERT INTO journal VALUES ('', 0, 0, 0, 0);
        CREATE TABLE events (
            sequence INTEGER PRIMARY KEY, previous INTEGER NOT NULL, time TEXT NOT NULL, type TEXT NOT NULL, bed TEXT NOT NULL,
            body TEXT NOT NULL, sha256 TEXT NOT NULL) STRICT;
        CREATE TABLE alarms (
            first_sequence INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, bed TEXT NOT NULL, admission TEXT NOT NULL,
            active INTEGER NOT NULL, last_sequence INTEGER NOT NULL) STRICT;
        CREATE TABLE subjects (subject TEXT PRIMARY KEY, last_sequence INTEGER NOT NULL) STRICT;
        CREATE INDEX alarms_by_bed ON alarms (bed);
        CREATE INDEX alarms_by_admission ON alarms (admission);
        CREATE INDEX active_alarms ON alarms (active) WHERE active = 1;
        """;

    public static void Create(SqliteConnection database) => database.Execute(
        $"PRAGMA page_size = {PageBytes}; BEGIN; {Tables} PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {Format}; COMMIT");

    public static void RequireOurs(SqliteConnection database, string path)
    {
        if (database.ExecuteScalar<int>("PRAGMA application_id") != ApplicationId)
        {
            throw new StreamDetectException($"{path} is a database, but not a StreamDetect journal.");
        }

        if (database.ExecuteScalar<int>("PRAGMA user_version") is > Format and var format)
        {
            throw new StreamDetectException($"The journal {path} has format {format}, and this StreamDetect reads up to {Format}. Use a newer release.");
        }
    }
}
