using System.Data.Common;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Dapper;

namespace StreamDetect.Alarms.Journal.Tables;

/// <summary>An event as it is stored. Its hash shows a change, and the number of the event before it shows a removal.</summary>
internal sealed record EventRow(long Sequence, long Previous, string Time, string Type, string Bed, string Body, string Sha256 = "")
{
    public const string Columns = "sequence, previous, time, type, events.bed, body, sha256";

    public static EventRow Of(JournalEvent entry, long previous) => (entry switch
    {
        AlarmEvent { Update: var update } => new EventRow(entry.Sequence, previous, TimeText(update.Time), "alarm", update.Alarm.Bed, EventJson.Write(update)),
        ActionEvent { Action: var action } => new EventRow(entry.Sequence, previous, TimeText(action.Time), "action", action.Bed, EventJson.Write(action)),
        _ => throw new ArgumentOutOfRangeException(nameof(entry)),
    }).Sealed();

    public static string TimeText(DateTimeOffset time) => time.UtcDateTime.ToString("O", CultureInfo.InvariantCulture);

    public static EventRow From(DbDataReader row, Dialect dialect) =>
        new(row.GetInt64(0), row[1] as long? ?? 0, $"{row[2]}", $"{row[3]}", dialect.Decode($"{row[4]}"), $"{row[5]}", $"{row[6]}");

    /// <summary>Reads as it goes. It seeks the next number, so as not to touch the page of the one before, which may be damaged.</summary>
    public static IEnumerable<EventRow> After(DbConnection database, long sequence, int limit = int.MaxValue)
    {
        var next = sequence == long.MaxValue ? sequence : sequence + 1;
        using var rows = (DbDataReader)database.ExecuteReader($"SELECT {Columns} FROM events WHERE sequence >= @next ORDER BY sequence LIMIT @limit", new { next, limit });
        while (rows.Read())
        {
            yield return From(rows, Dialect.Of(database));
        }
    }

    /// <summary>Every row. No reader is open between pages, so the caller may use the connection.</summary>
    public static IEnumerable<List<EventRow>> Pages(DbConnection database)
    {
        const int PageRows = 1000;
        List<EventRow>? page = null;
        do
        {
            yield return page = [.. After(database, page?[^1].Sequence ?? long.MinValue, PageRows)];
        }
        while (page.Count == PageRows);
    }

    public Statement Insertion(Dialect dialect) =>
        new("INSERT INTO events VALUES ($1, $2, $3, $4, $5, $6, $7)", Sequence, Previous, Time, Type, dialect.Encode(Bed), Body, Sha256);

    public EventRow Sealed() => this with
    {
        Sha256 = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(
            string.Create(CultureInfo.InvariantCulture, $"{Sequence}\n{Previous}\n{Time}\n{Type}\n{Bed}\n{Body}")))),
    };

    public JournalEvent Parse()
    {
        if (Sealed().Sha256 != Sha256)
        {
            throw new InvalidDataException($"Event {Sequence} has been changed: it does not match its hash.");
        }

        try
        {
            var entry = Type == "alarm" ? EventJson.Read<AlarmUpdate>(Body) : EventJson.Read<WardAction>(Body);
            return JournalEvent.Of(Sequence, entry, stored: true);
        }
        catch (JsonException fault)
        {
            throw new InvalidDataException($"Event {Sequence} cannot be read: {fault.Message}", fault);
        }
    }
}
