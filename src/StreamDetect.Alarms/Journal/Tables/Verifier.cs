using Dapper;
using Microsoft.Data.Sqlite;

namespace StreamDetect.Alarms.Journal.Sqlite;

internal static class Verifier
{
    /// <summary>Checks one moment of a journal. Returns its number of events, or throws the first damage found.</summary>
    public static long Check(SqliteConnection database, CancellationToken stop)
    {
        database.Execute("BEGIN TRANSACTION");
        var integrity = database.ExecuteScalar<string>("PRAGMA integrity_check(1)");
        Require(integrity == "ok", $"SQLite's integrity check says: {integrity?.Split('\n')[^1]}.");

        var head = Head.Read(database);
        var live = new LiveState();
        var (events, alarms, last) = (0L, 0L, 0L);
        foreach (var row in EventRow.After(database, long.MinValue))
        {
            stop.ThrowIfCancellationRequested();
            var entry = row.Parse();
            RequireLink(row.Previous, last, head);
            live.Apply(entry);
            alarms += entry is AlarmEvent alarm && IsListedAsLatest(database, alarm) ? 1 : 0;
            (events, last) = (events + 1, row.Sequence);
        }

        RequireLink(head.LastSequence, last, head);
        Require(head.ReservedSequence >= last, $"Event {last} lies beyond the reserved numbers.");
        Require(alarms == database.ExecuteScalar<long>("SELECT count(*) FROM alarms"), "The table 'alarms' lists an alarm whose latest event is missing.");
        var subjects = database.Query<(string?, long)>("SELECT subject, last_sequence FROM subjects ORDER BY last_sequence");
        Require(subjects.SequenceEqual(live.Subjects.Select(entry => (entry.Action.Subject, entry.Sequence))), "The table 'subjects' disagrees with the events.");
        database.Execute("COMMIT TRANSACTION");
        return events;
    }

    private static void RequireLink(long named, long found, Head head)
    {
        Require(named >= found, $"Event {found} does not belong in the chain.");
        Require(named == found || named <= head.RemovedUpTo, $"Event {named} is missing.");
    }

    private static bool IsListedAsLatest(SqliteConnection database, AlarmEvent entry)
    {
        var alarm = entry.Alarm;
        var (first, last, bed, admission, isActive) = database.QuerySingleOrDefault<(long, long, string, string, bool)>(
            "SELECT first_sequence, last_sequence, bed, admission, active FROM alarms WHERE id = @Id", new { alarm.Id });
        Require(
            first <= entry.Sequence && (last > entry.Sequence || (last, bed, admission, isActive) == (entry.Sequence, alarm.Bed, alarm.AdmissionId, alarm.IsActive)),
            $"The table 'alarms' disagrees with event {entry.Sequence}.");
        return last == entry.Sequence;
    }

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InvalidDataException(otherwise);
        }
    }
}
