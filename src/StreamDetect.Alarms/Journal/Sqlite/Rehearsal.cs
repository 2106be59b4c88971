using Microsoft.Data.Sqlite;
using StreamDetect.Alarms.Journal.Tables;

namespace StreamDetect.Alarms.Journal.Sqlite;

internal static class Rehearsal
{
    /// <summary>Stores events in memory. Compiling that code would otherwise delay the first alarm, and on a busy machine look like a stalled disk.</summary>
    public static void Run()
    {
        var alarm = new Alarm("", "", AlarmKind.Seizure, AlarmPriority.High, true, "", default) { Seizure = new(default, 0, 0, 0, 0, [""], "") };
        JournalEvent[] events =
        [
            new AlarmEvent(1, new(default, AlarmChange.Raised, alarm), false),
            new ActionEvent(2, new(default, ActionKind.Admitted, "", "", "") { Subject = "" }, false),
        ];
        using var database = Database.Connect(":memory:", SqliteOpenMode.Memory, SqliteSchema.Create);
        EventTables.Append(database, new Batch("", 0, 0, 0, events, []), events);
    }
}
