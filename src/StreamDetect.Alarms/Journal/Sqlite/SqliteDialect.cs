using System.Data.Common;
using System.Text.Json;
using Microsoft.Data.Sqlite;
using StreamDetect.Alarms.Journal.Tables;

namespace StreamDetect.Alarms.Journal.Sqlite;

internal sealed class SqliteDialect : Dialect
{
    public override string UsedBytes => "SELECT (page_count - freelist_count) * page_size FROM pragma_page_count, pragma_freelist_count, pragma_page_size";

    public override string AlarmField(string name) => $"iif(json_valid(body), body ->> '$.alarm.{name}', NULL)";

    public override string UnixSeconds(string timeText) => $"unixepoch({timeText})";

    public override string In(string parameter) => $"IN (SELECT value FROM json_each({parameter}))";

    public override object Set(IEnumerable<string> texts) => JsonSerializer.Serialize(texts);

    public override void Run(DbConnection database, IEnumerable<Statement> statements)
    {
        foreach (var (sql, values) in statements)
        {
            using var command = database.CreateCommand();
            command.CommandText = sql;
            command.Parameters.AddRange(values.Select((value, index) => new SqliteParameter($"${index + 1}", value)).ToArray());
            command.ExecuteNonQuery();
        }
    }
}
