using System.Data.Common;
using Dapper;

namespace StreamDetect.Alarms.Journal.Tables;

/// <summary>A row of the table "alarms": the numbers of an alarm's first and latest event, and what lists select by.</summary>
internal sealed record AlarmRow(long First, string Id, string Bed, string Admission, bool IsActive, long Last)
{
    public static AlarmRow Of(AlarmEvent entry) => new(entry.Sequence, entry.Alarm.Id, entry.Alarm.Bed, entry.Alarm.AdmissionId, entry.Alarm.IsActive, entry.Sequence);

    public static Dictionary<string, AlarmRow> Find(DbConnection database, IEnumerable<string> ids) =>
        Read(database, $"WHERE id {Dialect.Of(database).In("@ids")}", new { ids = Dialect.Of(database).Set(ids) }).ToDictionary(row => row.Id);

    public static IEnumerable<AlarmRow> Read(DbConnection database, string where = "", object? values = null)
    {
        var dialect = Dialect.Of(database);
        return database.Query<(long First, string Id, string Bed, string Admission, long Active, long Last)>(
                $"SELECT first_sequence, id, bed, admission, active, last_sequence FROM alarms {where}", values, buffered: false)
            .Select(row => new AlarmRow(row.First, dialect.Decode(row.Id), dialect.Decode(row.Bed), dialect.Decode(row.Admission), row.Active == 1, row.Last));
    }

    /// <summary>An alarm that is there already keeps its first number.</summary>
    public Statement Insertion(Dialect dialect) => new(
        "INSERT INTO alarms VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT (id) DO UPDATE SET bed = $3, admission = $4, active = $5, last_sequence = $6",
        First, dialect.Encode(Id), dialect.Encode(Bed), dialect.Encode(Admission), IsActive ? 1 : 0, Last);
}
