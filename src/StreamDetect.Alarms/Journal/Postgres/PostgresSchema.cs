using Dapper;
using Npgsql;
using StreamDetect.Signal;

namespace StreamDetect.Alarms.Journal.Postgres;

internal static class PostgresSchema
{
    // "SDJL" and a number: advisory locks share one space with whatever else uses the database.
    public const long WriterLock = 0x53444A4C_00000002;
    private const long SchemaLock = 0x53444A4C_00000001;

    // Step n leads to format n.
    private static readonly string[] Steps =
    [
        """
        CREATE TABLE streamdetect (format integer NOT NULL);
        INSERT INTO streamdetect VALUES (0);
        CREATE TABLE journal (
            id text PRIMARY KEY, reserved_sequence bigint NOT NULL, last_sequence bigint NOT NULL, removed_up_to bigint NOT NULL, whole_after bigint NOT NULL);
        INSERT INTO journal VALUES ('', 0, 0, 0, 0);
        CREATE TABLE writer (term bigint NOT NULL, token text NOT NULL, stored_up_to bigint NOT NULL, used_bytes bigint NOT NULL);
        INSERT INTO writer VALUES (0, '', 0, 0);
        CREATE TABLE events (
            sequence bigint PRIMARY KEY, previous bigint NOT NULL, time text NOT NULL, type text NOT NULL, bed text NOT NULL, body text NOT NULL, sha256 text NOT NULL);
        CREATE TABLE alarms (
            first_sequence bigint PRIMARY KEY, id text COLLATE "C" NOT NULL UNIQUE, bed text COLLATE "C" NOT NULL, admission text COLLATE "C" NOT NULL,
            active integer NOT NULL, last_sequence bigint NOT NULL);
        CREATE TABLE subjects (subject text COLLATE "C" PRIMARY KEY, last_sequence bigint NOT NULL);
        CREATE INDEX alarms_by_bed ON alarms (bed, first_sequence);
        CREATE INDEX alarms_by_admission ON alarms (admission, first_sequence);
        CREATE INDEX active_alarms ON alarms (first_sequence) WHERE active = 1;
        CREATE TABLE files (name text COLLATE "C", part integer, content bytea NOT NULL, changed timestamptz NOT NULL, PRIMARY KEY (name, part));
        """,
    ];

    /// <summary>0 for a database without our tables. It throws for a newer one.</summary>
    public static int Format(NpgsqlConnection connection, string name)
    {
        var isOurs = connection.ExecuteScalar<bool>("SELECT EXISTS (SELECT FROM pg_tables WHERE tablename = 'streamdetect' AND schemaname = ANY(current_schemas(false)))");
        var format = isOurs ? connection.ExecuteScalar<int>("SELECT format FROM streamdetect") : 0;
        return format <= Steps.Length ? format
            : throw new StreamDetectException($"The journal in {name} has format {format}, and this StreamDetect reads up to {Steps.Length}. Use a newer release.");
    }

    public static void Prepare(NpgsqlConnection connection, string name)
    {
        if (Format(connection, name) == Steps.Length)
        {
            return;
        }

        using var transaction = connection.BeginTransaction();
        connection.Execute("SET LOCAL idle_in_transaction_session_timeout = '2s'");
        Migrate(connection, name);
        transaction.Commit();
    }

    /// <summary>Call in a transaction.</summary>
    public static void Migrate(NpgsqlConnection connection, string name)
    {
        connection.Execute($"SELECT pg_advisory_xact_lock({SchemaLock})");
        connection.Execute($"{string.Concat(Steps[Format(connection, name)..])} UPDATE streamdetect SET format = {Steps.Length}");
    }
}
