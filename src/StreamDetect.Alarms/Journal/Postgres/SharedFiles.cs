using Dapper;
using Npgsql;

namespace StreamDetect.Alarms.Journal.Postgres;

public sealed record SharedFile(string Name, long Bytes, DateTimeOffset Changed);

/// <param name="Parts">Each becomes a row, and is valid until the next. They may be read more than once.</param>
public sealed record FileToShare(string Name, IEnumerable<ReadOnlyMemory<byte>> Parts, DateTimeOffset Changed);

/// <summary>The files that a cluster keeps beside its journal. Each call blocks, happens whole or not at all, and fails with a StreamDetectException.</summary>
public sealed class SharedFiles(PostgresDatabase database)
{
    // "SDFL". The second half of the lock's key is a file's name.
    private const int LockSpace = 0x5344464C;

    /// <summary>An import's connection, whose transaction all calls then join.</summary>
    internal NpgsqlConnection? Importing { get; init; }

    /// <summary>For messages. It holds no password.</summary>
    public string Location => database.Name;

    /// <summary>False if there is no such file.</summary>
    /// <param name="into">Empty, and able to seek.</param>
    public bool Read(string name, Stream into) => Look(connection => Read(connection, name, into), false);

    /// <summary>Null if there is no such file.</summary>
    public byte[]? Read(string name) => Look(connection => Read(connection, name), null);

    public IReadOnlyList<SharedFile> List(string folder) => List("starts_with(name, @prefix)", new { prefix = $"{folder}/" });

    /// <summary>Those of these files that are there, all at one moment.</summary>
    public IReadOnlySet<string> Existing(IEnumerable<string> names) => List("name = ANY(@names)", new { names = names.ToArray() }).Select(file => file.Name).ToHashSet();

    public void Write(params FileToShare[] files) => Alter(files.Select(file => file.Name), connection => files.Sum(file => Write(connection, file)));

    /// <summary>No other change comes between the read and the write.</summary>
    /// <param name="change">Gets null for a new file. It may be called twice.</param>
    public void Change(string name, DateTimeOffset now, Func<byte[]?, byte[]> change) => Alter([name], connection => Write(connection, new(name, [change(Read(connection, name))], now)));

    /// <summary>Whether any was there. Of several callers, only one hears true.</summary>
    public bool Delete(params string[] names) => Alter(names, connection => connection.Execute("DELETE FROM files WHERE name = ANY(@names)", new { names })) > 0;

    private static byte[]? Read(NpgsqlConnection connection, string name)
    {
        using var content = new MemoryStream();
        return Read(connection, name, content) ? content.ToArray() : null;
    }

    private static bool Read(NpgsqlConnection connection, string name, Stream into)
    {
        var isThere = false;
        into.SetLength(0);
        foreach (var part in connection.Query<byte[]>("SELECT content FROM files WHERE name = @name ORDER BY part", new { name }, buffered: false))
        {
            into.Write(part);
            isThere = true;
        }

        return isThere;
    }

    private static int Write(NpgsqlConnection connection, FileToShare file)
    {
        connection.Execute("DELETE FROM files WHERE name = @Name", new { file.Name });
        return file.Parts.DefaultIfEmpty().Select((content, part) => connection.Execute(
            "INSERT INTO files VALUES (@Name, @part, @content, @changed)", new { file.Name, part, content = content.ToArray(), changed = file.Changed.ToUniversalTime() })).Sum();
    }

    private List<SharedFile> List(string condition, object values) => Look<List<SharedFile>>(
        connection =>
        [
            .. connection.Query<(string Name, long Bytes, DateTime Changed)>($"SELECT name, sum(octet_length(content)), max(changed) FROM files WHERE {condition} GROUP BY name", values)
                .Select(row => new SharedFile(row.Name, row.Bytes, row.Changed)),
        ],
        []);

    // Looking makes no tables, since doctor must leave no trace.
    private T Look<T>(Func<NpgsqlConnection, T> look, T withoutTables) => Importing is not null
        ? look(Importing)
        : database.Use("read the files beside", connection => PostgresSchema.Format(connection, database.Name) == 0 ? withoutTables : look(connection));

    private int Alter(IEnumerable<string> names, Func<NpgsqlConnection, int> alter) => Importing is not null ? alter(Importing) : database.Use("change the files beside", connection =>
    {
        PostgresSchema.Prepare(connection, database.Name);
        using var transaction = connection.BeginTransaction();

        // A node that is paused here must not keep its locks.
        connection.Execute("SET LOCAL idle_in_transaction_session_timeout = '10s'");
        connection.Execute($"SELECT pg_advisory_xact_lock({LockSpace}, hashtext(@name))", names.Order(StringComparer.Ordinal).Select(name => new { name }));
        var rows = alter(connection);
        transaction.Commit();
        return rows;
    });
}
