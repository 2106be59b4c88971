using Dapper;
using Npgsql;

namespace StreamDetect.Alarms.Journal.Postgres;

/// <summary>The one row of the table "writer": who may write, and how far they had got.</summary>
/// <param name="StoredUpTo">Unlike the last event's number, it counts the numbers that were skipped.</param>
internal sealed record Fence(long Term, string Token, long StoredUpTo)
{
    // About what the other columns and the indexes take.
    private const int BytesBesideABody = 300;
    private const string Select = "SELECT term, token, stored_up_to FROM writer";

    public static Fence Read(NpgsqlConnection connection) => Query(connection, Select);

    /// <summary>Call first in a transaction. Other writers then wait for its end.</summary>
    public static Fence Lock(NpgsqlConnection connection) => Query(connection, $"{Select} FOR UPDATE");

    /// <summary>As <see cref="Lock"/>, for a new writer. It ends the session of one that is stuck in a write, which no timeout does in the middle of a message.</summary>
    public static Fence Seize(NpgsqlConnection connection)
    {
        connection.Execute("SAVEPOINT seizing");
        try
        {
            return Lock(connection);
        }
        catch (PostgresException fault) when (fault.SqlState == PostgresErrorCodes.LockNotAvailable)
        {
            connection.Execute(
                """
                ROLLBACK TO seizing;
                SELECT pg_terminate_backend(pid) FROM pg_locks JOIN pg_stat_activity USING (pid)
                WHERE database = datid AND datname = current_database() AND usename = current_user AND pid <> pg_backend_pid()
                    AND relation = 'writer'::regclass AND mode = 'RowShareLock' AND granted AND backend_xid IS NOT NULL AND wait_event_type IS DISTINCT FROM 'Lock';
                SET LOCAL lock_timeout = '3s'
                """);
            return Lock(connection);
        }
    }

    /// <summary>Counts the events in a range into the journal's size, or out of it. PostgreSQL's files do not shrink when rows go, so they cannot tell it.</summary>
    public static void Count(NpgsqlConnection connection, int sign, long after, long upTo) => connection.Execute(
        $"UPDATE writer SET used_bytes = used_bytes + @sign * (SELECT coalesce(sum(octet_length(body) + {BytesBesideABody}), 0) FROM events WHERE sequence > @after AND sequence <= @upTo)",
        new { sign, after, upTo });

    public bool Bars(long term, string token) => Term > term || (Term == term && Token != token);

    public void Write(NpgsqlConnection connection) => connection.Execute("UPDATE writer SET term = @Term, token = @Token, stored_up_to = @StoredUpTo", this);

    private static Fence Query(NpgsqlConnection connection, string sql) =>
        connection.Query<(long, string, long)>(sql).AsList() is [var (term, token, storedUpTo)]
            ? new(term, token, storedUpTo)
            : throw new InvalidDataException("The table 'writer' does not have exactly one row.");
}
