using Dapper;
using Npgsql;

namespace StreamDetect.Alarms.Journal.Postgres;

/// <summary>The writer's own connection, so that readers cannot take them all. While it is open, an import sees a live writer.</summary>
internal sealed class WriterSession(PostgresDatabase database) : IDisposable
{
    private const string Setup = "SET lock_timeout = '1s'; SET idle_in_transaction_session_timeout = '2s'; SET default_transaction_isolation = 'read committed'";

    private NpgsqlConnection? connection;

    /// <summary>Throws unless the server answers in time, whatever the connection string's timeouts are.</summary>
    public void Probe(TimeSpan patience)
    {
        var answer = Task.Factory.StartNew(
            () => database.Use("reach", reached => reached.Execute("SELECT 1")), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        if (Task.WaitAny([answer], patience) < 0 || answer.IsFaulted)
        {
            throw answer.Exception?.InnerException?.InnerException ?? new TimeoutException();
        }
    }

    /// <param name="work">It runs again if the server has closed the connection.</param>
    public T Run<T>(Func<NpgsqlConnection, T> work)
    {
        for (var isFirstTry = true; ; isFirstTry = false)
        {
            try
            {
                return work(connection ?? Open());
            }
            catch (Exception fault)
            {
                // The next connection prepares the tables again, which may be gone.
                var mayRepeat = isFirstTry && PostgresDatabase.WasCut(connection, fault);
                Dispose();
                if (!mayRepeat)
                {
                    throw;
                }
            }
        }
    }

    public void Dispose()
    {
        using var closing = connection;
        connection = null;
        try
        {
            // The pool would keep the session, and its lock.
            _ = closing is { State: System.Data.ConnectionState.Open } ? closing.Execute("SELECT pg_advisory_unlock_all()", commandTimeout: 1) : 0;
        }
        catch (Exception fault) when (PostgresDatabase.IsFault(fault))
        {
            // The lock ends with the session.
        }
    }

    private NpgsqlConnection Open()
    {
        connection = database.Source.OpenConnection();
        PostgresSchema.Prepare(connection, database.Name);
        connection.Execute($"{Setup}; SELECT pg_advisory_lock_shared({PostgresSchema.WriterLock})");
        return connection;
    }
}
