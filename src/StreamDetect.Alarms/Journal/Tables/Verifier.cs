using System.Data.Common;
using Dapper;

namespace StreamDetect.Alarms.Journal.Tables;

internal static class Verifier
{
    /// <summary>Call in a transaction that sees one moment. Returns the number of events, or throws the first damage found.</summary>
    public static long Check(DbConnection database, CancellationToken stop)
    {
        var head = Head.Read(database);
        var live = new LiveState();
        var (events, alarms, last) = (0L, 0L, 0L);
        foreach (var page in EventRow.Pages(database))
        {
            stop.ThrowIfCancellationRequested();
            List<AlarmEvent> updates = [];
            foreach (var row in page)
            {
                var entry = row.Parse();
                RequireLink(row.Previous, last, head);
                live.Apply(entry);
                updates.AddRange(entry is AlarmEvent update ? [update] : []);
                (events, last) = (events + 1, row.Sequence);
            }

            var listed = AlarmRow.Find(database, updates.Select(update => update.Alarm.Id).Distinct());
            alarms += updates.Count(update => IsListedAsLatest(listed.GetValueOrDefault(update.Alarm.Id), update));
        }

        RequireLink(head.LastSequence, last, head);
        Require(head.ReservedSequence >= last, $"Event {last} lies beyond the reserved numbers.");
        Require(alarms == database.ExecuteScalar<long>("SELECT count(*) FROM alarms"), "The table 'alarms' lists an alarm whose latest event is missing.");
        var subjects = EventTables.Subjects(database);
        Require(subjects.SequenceEqual(live.Subjects.Select(entry => (entry.Action.Subject!, entry.Sequence))), "The table 'subjects' disagrees with the events.");
        return events;
    }

    private static void RequireLink(long named, long found, Head head)
    {
        Require(named >= found, $"Event {found} does not belong in the chain.");
        Require(named == found || named <= head.RemovedUpTo, $"Event {named} is missing.");
    }

    private static bool IsListedAsLatest(AlarmRow? listed, AlarmEvent entry)
    {
        Require(
            listed?.First <= entry.Sequence && (listed.Last > entry.Sequence || listed == AlarmRow.Of(entry) with { First = listed.First }),
            $"The table 'alarms' disagrees with event {entry.Sequence}.");
        return listed!.Last == entry.Sequence;
    }

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InvalidDataException(otherwise);
        }
    }
}
