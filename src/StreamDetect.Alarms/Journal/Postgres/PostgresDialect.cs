using System.Data.Common;
using System.Text.Json;
using Npgsql;
using StreamDetect.Alarms.Journal.Tables;

namespace StreamDetect.Alarms.Journal.Postgres;

/// <summary>PostgreSQL's text cannot hold NUL, nor letters outside the database's encoding. So names are stored as a body has them: in ASCII, with JSON's escapes.</summary>
internal sealed class PostgresDialect : Dialect
{
    private const int StatementsInATrip = 500;

    public override string UsedBytes => "SELECT used_bytes FROM writer";

    // The JSON operators refuse a body with such an escape anywhere in it. A quote inside a string is escaped too, so only the field can match.
    public override string AlarmField(string name) => $"""nullif(split_part(split_part(body, '"{name}":"', 2), '"', 1), '')""";

    public override string UnixSeconds(string timeText) => $"extract(epoch FROM {timeText}::timestamptz)";

    public override string In(string parameter) => $"= ANY({parameter})";

    public override object Set(IEnumerable<string> texts) => texts.Select(Encode).ToArray();

    public override string Encode(string text) => JsonSerializer.Serialize(text)[1..^1];

    public override string Decode(string stored)
    {
        try
        {
            return stored.Contains('\\', StringComparison.Ordinal) ? JsonSerializer.Deserialize<string>($"\"{stored}\"")! : stored;
        }
        catch (JsonException)
        {
            // Someone has edited it, which the hash will show.
            return stored;
        }
    }

    public override void Run(DbConnection database, IEnumerable<Statement> statements)
    {
        foreach (var trip in statements.Chunk(StatementsInATrip))
        {
            using var batch = database.CreateBatch();
            foreach (var (sql, values) in trip)
            {
                var command = new NpgsqlBatchCommand(sql);
                command.Parameters.AddRange(Array.ConvertAll(values, value => new NpgsqlParameter { Value = value }));
                batch.BatchCommands.Add(command);
            }

            batch.ExecuteNonQuery();
        }
    }
}
