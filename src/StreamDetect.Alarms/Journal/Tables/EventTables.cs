using System.Data.Common;
using Dapper;

namespace StreamDetect.Alarms.Journal.Tables;

/// <summary>The events, and the two tables that index them. A read throws on a damaged event, unless it is given a way to skip one.</summary>
internal static class EventTables
{
    private const int LeastPageRows = 256;

    /// <summary>Call in a transaction. Events that are there already are passed over.</summary>
    public static void Append(DbConnection database, Batch batch, IEnumerable<JournalEvent> events)
    {
        var (dialect, head) = (Dialect.Of(database), Head.Read(database));
        var last = head.LastSequence;

        IEnumerable<Statement> Statements()
        {
            foreach (var entry in events.Where(entry => entry.Sequence > last))
            {
                yield return EventRow.Of(entry, last).Insertion(dialect);
                if (Indexing(dialect, entry) is { } indexing)
                {
                    yield return indexing;
                }

                last = entry.Sequence;
            }
        }

        dialect.Run(database, Statements());
        new Head(batch.Id, batch.ReserveUpTo, last, Math.Max(head.RemovedUpTo, batch.RemoveUpTo), Math.Max(head.WholeAfter, batch.WholeAfter)).Write(database);
    }

    /// <summary>Copies every row as it is, into empty tables. Call with a transaction on each side.</summary>
    public static void Copy(DbConnection source, DbConnection target)
    {
        var dialect = Dialect.Of(target);
        dialect.Run(target, EventRow.Pages(source).SelectMany(page => page).Select(row => row.Insertion(dialect)));
        dialect.Run(target, AlarmRow.Read(source).Select(row => row.Insertion(dialect)));
        dialect.Run(target, Subjects(source).Select(row => SubjectInsertion(dialect, row.Subject, row.Last)));
        Head.Read(source).Write(target);
    }

    public static List<ListedAlarm> List(DbConnection database, AlarmQuery query, Action<InvalidDataException>? skip = null)
    {
        var dialect = Dialect.Of(database);
        var filter = (query.Id is null ? "" : " AND id = @Id")
            + (query.Bed is null ? "" : " AND alarms.bed = @Bed")
            + (query.Admissions is null ? "" : $" AND admission {dialect.In("@Admissions")}")
            + (query.ActiveOnly ? " AND active = 1" : "");

        // What only a body holds is sifted roughly here, which spares parsing, and exactly below. A damaged body passes, to be found.
        var (kind, raisedAt) = (dialect.AlarmField("kind"), dialect.UnixSeconds(dialect.AlarmField("raisedAt")));
        var sieve = (query.Kinds is null ? "" : $" AND ({kind} {dialect.In("@Kinds")}) IS NOT FALSE")
            + (query.Verdicts is null ? "" : $" AND ({kind} = '{AlarmKind.Seizure}') IS NOT FALSE")
            + (query.RaisedFrom is null ? "" : $" AND ({raisedAt} >= @From - 1) IS NOT FALSE")
            + (query.RaisedBefore is null ? "" : $" AND ({raisedAt} <= @Until + 1) IS NOT FALSE");
        var wanted = query.Limit + 1L;
        var pageRows = sieve.Length == 0 ? wanted : Math.Max(wanted, LeastPageRows);
        var values = new DynamicParameters(new
        {
            Id = dialect.Encode(query.Id ?? ""),
            Bed = dialect.Encode(query.Bed ?? ""),
            From = query.RaisedFrom?.ToUnixTimeSeconds(),
            Until = query.RaisedBefore?.ToUnixTimeSeconds(),
        });
        values.Add("Admissions", dialect.Set(query.Admissions ?? []));
        values.Add("Kinds", dialect.Set(query.Kinds?.Select(one => one.ToString()) ?? []));

        // In pages, because a server sends every row that was asked for, read or not.
        IEnumerable<ListedAlarm> NewestFirst()
        {
            for (var (before, rows) = (query.Before, pageRows); rows == pageRows;)
            {
                rows = 0;
                var rest = $"WHERE first_sequence < @Before{filter}{sieve} ORDER BY first_sequence DESC LIMIT {pageRows}";
                values.Add("Before", before);
                foreach (var (place, entry) in Indexed(database, "alarms", "first_sequence", rest, values, skip))
                {
                    (before, rows) = (place, rows + 1);
                    yield return new(place, entry as AlarmEvent ?? throw new InvalidDataException($"Event {entry.Sequence} is listed as an alarm."));
                }
            }
        }

        return [.. NewestFirst().Where(listed => sieve.Length == 0 || query.MatchesStored(listed.Latest.Alarm)).Take(int.CreateSaturating(wanted))];
    }

    public static LiveState Live(DbConnection database, Action<InvalidDataException>? skip = null)
    {
        var live = new LiveState();
        List(database, new AlarmQuery(ActiveOnly: true), skip).ForEach(alarm => live.Apply(alarm.Latest, alarm.First));
        Indexed(database, "subjects", "last_sequence", "", null, skip).ToList().ForEach(row => live.Apply(row.Event));
        return live;
    }

    public static List<WardAction> Standing(DbConnection database, Action<InvalidDataException>? skip = null) => [.. Live(database, skip).Subjects.Select(entry => entry.Action)];

    /// <summary>See <see cref="WriteOutcome.Strays"/>.</summary>
    public static List<Alarm> Strays(DbConnection database, Batch batch, Action<InvalidDataException>? skip = null) =>
    [
        .. List(database, new AlarmQuery(ActiveOnly: true), skip).Select(listed => listed.Latest.Alarm)
            .ExceptBy(batch.Live.OfType<AlarmEvent>().Select(entry => entry.Alarm.Id), alarm => alarm.Id),
    ];

    public static IEnumerable<(string Subject, long Last)> Subjects(DbConnection database) =>
        database.Query<(string Subject, long Last)>("SELECT subject, last_sequence FROM subjects ORDER BY last_sequence")
            .Select(row => (Dialect.Of(database).Decode(row.Subject), row.Last));

    private static IEnumerable<(long Place, JournalEvent Event)> Indexed(
        DbConnection database, string table, string place, string rest, object? values, Action<InvalidDataException>? skip)
    {
        using var rows = (DbDataReader)database.ExecuteReader($"SELECT {EventRow.Columns}, {place} FROM {table} LEFT JOIN events ON sequence = last_sequence {rest}", values);
        while (rows.Read())
        {
            JournalEvent entry;
            try
            {
                entry = rows.IsDBNull(0) ? throw new InvalidDataException($"The table '{table}' names a missing event.") : EventRow.From(rows, Dialect.Of(database)).Parse();
            }
            catch (InvalidDataException fault) when (skip is not null)
            {
                skip(fault);
                continue;
            }

            yield return (rows.GetInt64(7), entry);
        }
    }

    private static Statement? Indexing(Dialect dialect, JournalEvent entry) => entry switch
    {
        AlarmEvent update => AlarmRow.Of(update).Insertion(dialect),
        ActionEvent { Action: { Subject: { } subject, EndsSubject: true } } => new("DELETE FROM subjects WHERE subject = $1", dialect.Encode(subject)),
        ActionEvent { Action.Subject: { } subject } => SubjectInsertion(dialect, subject, entry.Sequence),
        _ => null,
    };

    private static Statement SubjectInsertion(Dialect dialect, string subject, long last) =>
        new("INSERT INTO subjects VALUES ($1, $2) ON CONFLICT (subject) DO UPDATE SET last_sequence = $2", dialect.Encode(subject), last);
}
