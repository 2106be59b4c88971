using System.Data.Common;
using Npgsql;
using StreamDetect.Alarms.Journal.Postgres;
using StreamDetect.Alarms.Journal.Sqlite;

namespace StreamDetect.Alarms.Journal.Tables;

/// <summary>The little in which the databases differ. All other SQL on the tables is the same for both.</summary>
internal abstract class Dialect
{
    private static readonly Dialect ForSqlite = new SqliteDialect();
    private static readonly Dialect ForPostgres = new PostgresDialect();

    /// <summary>A query for the size that retention limits.</summary>
    public abstract string UsedBytes { get; }

    public static Dialect Of(DbConnection database) => database is NpgsqlConnection ? ForPostgres : ForSqlite;

    /// <summary>An expression for a text field of the alarm in an event's body, encoded. It is null if the body is damaged.</summary>
    public abstract string AlarmField(string name);

    public abstract string UnixSeconds(string timeText);

    /// <summary>What follows an expression to test that it is in a parameter made by <see cref="Set"/>.</summary>
    public abstract string In(string parameter);

    /// <summary>Any number of texts as one parameter.</summary>
    public abstract object Set(IEnumerable<string> texts);

    /// <summary>A name or an id as its column holds it.</summary>
    public virtual string Encode(string text) => text;

    public virtual string Decode(string stored) => stored;

    public abstract void Run(DbConnection database, IEnumerable<Statement> statements);
}

/// <param name="Values">Those of $1, $2 and so on.</param>
internal sealed record Statement(string Sql, params object[] Values);
