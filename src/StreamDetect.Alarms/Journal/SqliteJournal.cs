using System.Globalization;
using System.Text.Json;
using Dapper;
using Microsoft.Data.Sqlite;
using StreamDetect.Signal;

namespace StreamDetect.Alarms.Journal;

public sealed class SqliteJournal : IJournal
{
    // Each write reserves the next numbers, and a clean close hands them back. So the numbers of events that were
    // delivered but never stored are skipped after a crash.
    private const long ReservedNumbers = 1_000_000;

    private readonly string path;
    private readonly FileStream ownership;
    private readonly SqliteConnection writer;
    private readonly List<JournalEvent> waiting = [];

    private SqliteJournal(string path, FileStream ownership, SqliteConnection writer)
    {
        (this.path, this.ownership, this.writer) = (path, ownership, writer);
        SqliteSchema.Upgrade(writer);
        (Id, LastSequence) = writer.QuerySingle<(string, long)>("SELECT id, reserved_sequence FROM journal");
        Reserve(LastSequence + ReservedNumbers);
    }

    public string Id { get; }

    public long LastSequence { get; private set; }

    public string? Fault { get; private set; }

    /// <summary>Opens the folder's journal, or starts one. Only one daemon can have it open.</summary>
    public static SqliteJournal Open(string folder)
    {
        var path = Path.GetFullPath(Path.Combine(folder, "journal.db"));
        FileStream? ownership = null;
        SqliteConnection? writer = null;
        try
        {
            Directory.CreateDirectory(folder);
            ownership = new FileStream(Path.Combine(folder, "journal.lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            writer = Connect(path, SqliteOpenMode.ReadWriteCreate);
            return new SqliteJournal(path, ownership, writer);
        }
        catch (Exception fault)
        {
            writer?.Dispose();
            ownership?.Dispose();
            throw fault as StreamDetectException ?? new StreamDetectException($"Cannot open the journal {path}: {fault.Message}", fault);
        }
    }

    public IReadOnlyList<JournalEvent> Append(IReadOnlyList<JournalEntry> entries)
    {
        JournalEvent[] events = [.. entries.Select(entry => JournalEvent.Of(++LastSequence, entry, stored: false))];
        waiting.AddRange(events);
        return waiting.Count == 0 || !TryStore(LastSequence + ReservedNumbers)
            ? events
            : Array.ConvertAll(events, stored => stored with { Stored = true });
    }

    public IReadOnlyList<JournalEvent> ReadAfter(long sequence, int limit) => Read(reader => reader
        .Query<(long Sequence, string Type, string Body)>(
            "SELECT sequence, type, body FROM events WHERE sequence > @sequence ORDER BY sequence LIMIT @limit", new { sequence, limit })
        .Select(JournalEvent (row) => row.Type == "alarm" ? Parse(row.Sequence, row.Body) : new ActionEvent(row.Sequence, ParseAction(row.Body), Stored: true))
        .ToList());

    public IReadOnlyList<WardAction> Standing() => Read(reader =>
        reader.Query<string>("SELECT body FROM subjects JOIN events ON sequence = last_sequence ORDER BY sequence").Select(ParseAction).ToList());

    public AlarmPage List(AlarmQuery query) => Read(reader =>
    {
        var filter = (query.Id is null ? "" : " AND id = @Id")
            + (query.Bed is null ? "" : " AND alarms.bed = @Bed")
            + (query.Admissions is null ? "" : " AND admission IN @Admissions")
            + (query.ActiveOnly ? " AND active = 1" : "");
        var rows = reader.Query<(long First, long Sequence, string Body)>(
            $"""
            SELECT first_sequence, sequence, body FROM alarms JOIN events ON sequence = last_sequence
            WHERE first_sequence < @Before{filter} ORDER BY first_sequence DESC LIMIT @Limit + 1
            """,
            query).AsList();
        return new AlarmPage(
            [.. rows.Take(query.Limit).Select(row => Parse(row.Sequence, row.Body))],
            rows.Count > query.Limit ? rows[query.Limit - 1].First : null);
    });

    public void Dispose()
    {
        if (ownership.CanWrite)
        {
            TryStore(reserveUpTo: LastSequence);
            writer.Dispose();
            ownership.Dispose();
        }
    }

    private static SqliteConnection Connect(string path, SqliteOpenMode mode)
    {
        // An alarm waits for the journal, so a locked file must fail soon.
        var settings = new SqliteConnectionStringBuilder { DataSource = path, Mode = mode, Pooling = false, DefaultTimeout = 1 };
        var connection = new SqliteConnection(settings.ToString());
        connection.Open();
        return connection;
    }

    private static AlarmEvent Parse(long sequence, string body) =>
        new(sequence, JsonSerializer.Deserialize(body, EventJson.Default.AlarmUpdate) ?? throw new JsonException("An event is empty."), Stored: true);

    private static WardAction ParseAction(string body) => JsonSerializer.Deserialize(body, EventJson.Default.WardAction) ?? throw new JsonException("An event is empty.");

    private T Read<T>(Func<SqliteConnection, T> read)
    {
        try
        {
            using var reader = Connect(path, SqliteOpenMode.ReadOnly);
            return read(reader);
        }
        catch (Exception fault) when (fault is SqliteException or JsonException)
        {
            throw new StreamDetectException($"Cannot read the journal {path}: {fault.Message}", fault);
        }
    }

    private bool TryStore(long reserveUpTo)
    {
        // SQLite carries on writing to a deleted file.
        Fault = File.Exists(path) ? Store(reserveUpTo) : $"{path} has been removed.";
        return Fault is null;
    }

    private string? Store(long reserveUpTo)
    {
        try
        {
            using var transaction = writer.BeginTransaction();
            foreach (var entry in waiting)
            {
                _ = entry is AlarmEvent alarm ? Insert(alarm, transaction) : Insert((ActionEvent)entry, transaction);
            }

            Reserve(reserveUpTo, transaction);
            transaction.Commit();
            waiting.Clear();
            return null;
        }
        catch (SqliteException fault)
        {
            return fault.Message;
        }
    }

    private void Reserve(long sequence, SqliteTransaction? transaction = null) =>
        writer.Execute("UPDATE journal SET reserved_sequence = @sequence", new { sequence }, transaction);

    // A commit can reach the disk and still report a failure, so storing an event again must be harmless.
    private int Insert(AlarmEvent entry, SqliteTransaction transaction) => writer.Execute(
        """
        INSERT INTO events VALUES (@Sequence, @Time, 'alarm', @Bed, @Body) ON CONFLICT DO NOTHING;
        INSERT INTO alarms VALUES (@Sequence, @Id, @Bed, @AdmissionId, @IsActive, @Sequence)
        ON CONFLICT (id) DO UPDATE SET active = @IsActive, last_sequence = @Sequence;
        """,
        new
        {
            entry.Sequence,
            Time = entry.Update.Time.UtcDateTime.ToString("O", CultureInfo.InvariantCulture),
            entry.Alarm.Id,
            entry.Alarm.Bed,
            entry.Alarm.AdmissionId,
            entry.Alarm.IsActive,
            Body = JsonSerializer.Serialize(entry.Update, EventJson.Default.AlarmUpdate),
        },
        transaction);

    private int Insert(ActionEvent entry, SqliteTransaction transaction) => writer.Execute(
        """
        INSERT INTO events VALUES (@Sequence, @Time, 'action', @Bed, @Body) ON CONFLICT DO NOTHING;
        DELETE FROM subjects WHERE subject = @Subject;
        INSERT INTO subjects SELECT @Subject, @Sequence WHERE @Subject IS NOT NULL AND NOT @EndsSubject;
        """,
        new
        {
            entry.Sequence,
            Time = entry.Action.Time.UtcDateTime.ToString("O", CultureInfo.InvariantCulture),
            entry.Action.Bed,
            entry.Action.Subject,
            entry.Action.EndsSubject,
            Body = JsonSerializer.Serialize(entry.Action, EventJson.Default.WardAction),
        },
        transaction);
}
