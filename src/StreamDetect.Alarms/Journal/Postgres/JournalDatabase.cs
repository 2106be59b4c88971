using System.Data;
using System.Data.Common;
using Dapper;
using Microsoft.Data.Sqlite;
using Npgsql;
using StreamDetect.Alarms.Journal.Sqlite;
using StreamDetect.Alarms.Journal.Tables;
using StreamDetect.Signal;

namespace StreamDetect.Alarms.Journal.Postgres;

/// <summary>An import that is about to be committed.</summary>
public sealed record JournalImport(SharedFiles Files, IReadOnlyList<WardAction> Standing, string OldId, string NewId);

/// <summary>A cluster's journal seen from outside its nodes. Only an import changes it.</summary>
public sealed class JournalDatabase(string connectionString) : StoredJournal
{
    public override string Name
    {
        get
        {
            using var database = new PostgresDatabase(connectionString);
            return $"The journal in {database.Name}";
        }
    }

    /// <summary>Whether a node has made the tables yet.</summary>
    public bool Exists() => Connect("read", (connection, name) => PostgresSchema.Format(connection, name) > 0);

    /// <summary>Whether the user could make the tables, or write to them if they are there.</summary>
    public bool IsWritable() => Connect("read", (connection, name) => connection.ExecuteScalar<bool>(
        "SELECT current_setting('transaction_read_only') = 'off' AND " + (PostgresSchema.Format(connection, name) == 0
            ? "has_schema_privilege(current_schema(), 'CREATE') IS TRUE"
            : "has_table_privilege('events', 'INSERT') AND has_table_privilege('writer', 'UPDATE')")));

    public override long Verify() => Read(database => Verifier.Check(database, CancellationToken.None));

    public override long Examine(Action<IReadOnlyList<WardAction>> standing) => Read(database =>
    {
        standing(EventTables.Standing(database));
        return Verifier.Check(database, CancellationToken.None);
    });

    /// <summary>Takes all of a SQLite journal into this one, which must be empty, or changes nothing. Returns the number of events.</summary>
    /// <param name="bringFiles">Adds to the same transaction.</param>
    public long Import(JournalFile source, Action<JournalImport>? bringFiles = null) => Connect("import", (connection, name) => source.ReadVerified(file =>
    {
        using var transaction = connection.BeginTransaction();
        PostgresSchema.Migrate(connection, name);
        if (!connection.ExecuteScalar<bool>($"SELECT pg_try_advisory_xact_lock({PostgresSchema.WriterLock})"))
        {
            throw new StreamDetectException($"A node or another import is writing to {name}. Stop every node first.");
        }

        var fence = Fence.Lock(connection);
        if (connection.ExecuteScalar<bool>("SELECT EXISTS (SELECT FROM events)"))
        {
            throw new StreamDetectException($"The journal in {name} has events already. Import into a new database.");
        }

        // Under a new id, since the file may be imported twice, or its daemon be started again.
        EventTables.Copy(file, connection);
        var head = Head.Read(connection) with { Id = BufferedJournal.NewId() };
        head.Write(connection);
        new Fence(fence.Term + 1, BufferedJournal.NewId(), head.LastSequence).Write(connection);
        Fence.Count(connection, +1, 0, long.MaxValue);
        connection.Execute("ANALYZE events, alarms, subjects");
        var events = Verifier.Check(connection, CancellationToken.None);
        using var database = new PostgresDatabase(connectionString);
        bringFiles?.Invoke(new(new SharedFiles(database) { Importing = connection }, EventTables.Standing(connection), Head.Read(file).Id, head.Id));
        transaction.Commit();
        return events;
    }));

    private protected override T Read<T>(Func<DbConnection, T> read) => Connect("read", (connection, name) =>
    {
        using var moment = connection.BeginTransaction(IsolationLevel.RepeatableRead);
        return PostgresSchema.Format(connection, name) > 0 ? read(connection) : throw new StreamDetectException($"There is no journal in {name}.");
    });

    private protected override void Copy(DbConnection database, string copyPath)
    {
        Database.CreateEmptyLike(null, copyPath);
        using var copy = Database.Connect(copyPath, SqliteOpenMode.ReadWrite, SqliteSchema.Create);
        using var transaction = copy.BeginTransaction();
        EventTables.Copy(database, copy);
        transaction.Commit();
    }

    // Unlike a node, it may wait long, and it never does its work twice.
    private T Connect<T>(string verb, Func<NpgsqlConnection, string, T> work)
    {
        using var database = new PostgresDatabase($"Command Timeout=120;{connectionString}");
        NpgsqlConnection? connection = null;
        try
        {
            return work(connection = database.Source.OpenConnection(), database.Name);
        }
        catch (Exception fault) when (connection is null ? PostgresDatabase.IsFault(fault) : fault is DbException or InvalidDataException)
        {
            throw database.Cannot(verb, fault);
        }
        finally
        {
            connection?.Dispose();
        }
    }
}
