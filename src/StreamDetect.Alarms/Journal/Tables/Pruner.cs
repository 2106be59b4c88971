using System.Data.Common;
using System.Globalization;
using Dapper;

namespace StreamDetect.Alarms.Journal.Tables;

/// <summary>Applies retention, in steps that are short enough for an alarm to wait behind.</summary>
internal sealed class Pruner(Retention retention, TimeProvider clock)
{
    private const int LargestStep = 5000;

    private static readonly TimeSpan LookEvery = TimeSpan.FromHours(1);

    private readonly (DateTimeOffset Wall, long Timestamp) start = (clock.GetUtcNow(), clock.GetTimestamp());
    private long? tidyAt;

    /// <summary>Call in a transaction.</summary>
    public static void Remove(DbConnection database, long upTo)
    {
        if (upTo > 0)
        {
            database.Execute(
                $"""
                DELETE FROM events WHERE sequence <= @upTo AND {Removable(database)};
                DELETE FROM alarms WHERE first_sequence <= @upTo AND last_sequence <= @upTo AND active = 0;
                """,
                new { upTo });
        }
    }

    public Removal? Due(DbConnection database)
    {
        if (tidyAt is { } at && clock.GetElapsedTime(at) < LookEvery)
        {
            return null;
        }

        var due = ByAge(database) ?? BySize(database);
        tidyAt = due is null ? clock.GetTimestamp() : null;
        return due;
    }

    private static string Removable(DbConnection database) =>
        $"sequence NOT IN (SELECT last_sequence FROM subjects) AND NOT EXISTS (SELECT 1 FROM alarms WHERE active = 1 AND id = {Dialect.Of(database).AlarmField("id")})";

    private static IEnumerable<(long Sequence, string Time)> Oldest(DbConnection database, int count) =>
        database.Query<(long, string)>($"SELECT sequence, time FROM events WHERE {Removable(database)} ORDER BY sequence LIMIT @count", new { count }, buffered: false);

    private Removal? ByAge(DbConnection database)
    {
        // A wall clock that leaps ahead must not make everything old.
        var now = new[] { clock.GetUtcNow(), start.Wall + clock.GetElapsedTime(start.Timestamp) }.Min();
        var limit = EventRow.TimeText(now.AddDays(-retention.MaxAgeDays));
        var upTo = Oldest(database, LargestStep).TakeWhile(entry => string.CompareOrdinal(entry.Time, limit) < 0).LastOrDefault().Sequence;
        return upTo == 0 ? null : new(upTo, string.Create(CultureInfo.InvariantCulture, $"they were older than {retention.MaxAgeDays} days"));
    }

    private Removal? BySize(DbConnection database)
    {
        if (database.ExecuteScalar<long>(Dialect.Of(database).UsedBytes) <= retention.MaxMegabytes * 1e6)
        {
            return null;
        }

        // A tenth at a time. Each step adds an event, so one that removes fewer than two gains nothing.
        var oldest = Oldest(database, 10 * LargestStep).Select(entry => entry.Sequence).ToList();
        return oldest.Count < 20 ? null
            : new(oldest[(oldest.Count / 10) - 1], string.Create(CultureInfo.InvariantCulture, $"the journal was larger than {retention.MaxMegabytes} MB"));
    }
}
