using Dapper;
using Microsoft.Data.Sqlite;

namespace StreamDetect.Alarms.Journal.Sqlite;

/// <summary>The events, and the two tables that index them.</summary>
internal static class EventTables
{
    /// <summary>Call in a transaction. Events that are there already are passed over.</summary>
    public static void Append(SqliteConnection database, Batch batch, IEnumerable<JournalEvent> events)
    {
        var head = Head.Read(database);
        var last = head.LastSequence;
        foreach (var entry in events.Where(entry => entry.Sequence > last))
        {
            database.Execute("INSERT INTO events VALUES (@Sequence, @Previous, @Time, @Type, @Bed, @Body, @Sha256)", EventRow.Of(entry, last));
            Index(database, entry);
            last = entry.Sequence;
        }

        new Head(batch.Id, batch.ReserveUpTo, last, Math.Max(head.RemovedUpTo, batch.RemoveUpTo), Math.Max(head.WholeAfter, batch.WholeAfter)).Write(database);
    }

    public static List<ListedAlarm> List(SqliteConnection database, AlarmQuery query)
    {
        var filter = (query.Id is null ? "" : " AND id = @Id")
            + (query.Bed is null ? "" : " AND alarms.bed = @Bed")
            + (query.Admissions is null ? "" : " AND admission IN @Admissions")
            + (query.ActiveOnly ? " AND active = 1" : "");

        // What only a body holds is sifted roughly here, which spares parsing, and exactly below. A damaged body passes, to be found.
        var rough = (query.Kinds is null ? "" : " AND body ->> '$.alarm.kind' IN @Kinds")
            + (query.Verdicts is null ? "" : $" AND body ->> '$.alarm.kind' = '{AlarmKind.Seizure}'")
            + (query.RaisedFrom is null ? "" : " AND unixepoch(body ->> '$.alarm.raisedAt') >= @From - 1")
            + (query.RaisedBefore is null ? "" : " AND unixepoch(body ->> '$.alarm.raisedAt') <= @Until + 1");
        var (sieve, limit) = rough.Length == 0 ? ("", "LIMIT @Limit + 1") : ($" AND iif(json_valid(body), 1{rough}, 1)", "");
        var values = new
        {
            query.Id,
            query.Bed,
            query.Admissions,
            query.Before,
            query.Limit,
            Kinds = query.Kinds?.Select(kind => kind.ToString()).ToList(),
            From = query.RaisedFrom?.ToUnixTimeSeconds(),
            Until = query.RaisedBefore?.ToUnixTimeSeconds(),
        };
        return
        [
            .. Indexed(database, "alarms", "first_sequence", $"WHERE first_sequence < @Before{filter}{sieve} ORDER BY first_sequence DESC {limit}", values)
                .Select(row => new ListedAlarm(row.Place, row.Event as AlarmEvent ?? throw new InvalidDataException($"Event {row.Event.Sequence} is listed as an alarm.")))
                .Where(listed => rough.Length == 0 || query.MatchesStored(listed.Latest.Alarm))
                .Take(int.CreateSaturating(query.Limit + 1L)),
        ];
    }

    public static LiveState Live(SqliteConnection database)
    {
        var live = new LiveState();
        List(database, new AlarmQuery(ActiveOnly: true)).ForEach(alarm => live.Apply(alarm.Latest, alarm.First));
        Indexed(database, "subjects", "last_sequence", "", null).ToList().ForEach(row => live.Apply(row.Event));
        return live;
    }

    private static IEnumerable<(long Place, JournalEvent Event)> Indexed(SqliteConnection database, string table, string place, string rest, object? values)
    {
        using var rows = database.ExecuteReader($"SELECT {EventRow.Columns}, {place} FROM {table} LEFT JOIN events ON sequence = last_sequence {rest}", values);
        while (rows.Read())
        {
            yield return (rows.GetInt64(7), rows.IsDBNull(0) ? throw new InvalidDataException($"The table '{table}' names a missing event.") : EventRow.From(rows).Parse());
        }
    }

    private static void Index(SqliteConnection database, JournalEvent entry)
    {
        if (entry is AlarmEvent { Alarm: var alarm })
        {
            database.Execute(
                """
                INSERT INTO alarms VALUES (@Sequence, @Id, @Bed, @AdmissionId, @IsActive, @Sequence)
                ON CONFLICT (id) DO UPDATE SET bed = @Bed, admission = @AdmissionId, active = @IsActive, last_sequence = @Sequence
                """,
                new { entry.Sequence, alarm.Id, alarm.Bed, alarm.AdmissionId, alarm.IsActive });
        }
        else if (entry is ActionEvent { Action: { Subject: not null } action })
        {
            database.Execute(
                action.EndsSubject ? "DELETE FROM subjects WHERE subject = @Subject" : "REPLACE INTO subjects VALUES (@Subject, @Sequence)",
                new { action.Subject, entry.Sequence });
        }
    }
}
