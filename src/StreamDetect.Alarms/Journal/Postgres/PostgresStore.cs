using StreamDetect.Alarms.Journal.Tables;

namespace StreamDetect.Alarms.Journal.Postgres;

/// <summary>The journal in a cluster's database. Any node may read it. Without a writer, that is all it does.</summary>
internal sealed class PostgresStore(PostgresDatabase database, PostgresWriter? writer = null) : IEventStore
{
    public string? Damage => null;

    private PostgresWriter Writer => writer ?? throw new InvalidOperationException("This store only reads.");

    public StartingPoint Survey() => Writer.TakeOver();

    public WriteOutcome Write(Batch batch) => Writer.Write(batch);

    public IReadOnlyList<JournalEvent> ReadAfter(long sequence, int limit) =>
        database.Use("read", connection => EventRow.After(connection, sequence, limit).Select(row => row.Parse()).ToList());

    public IReadOnlyList<ListedAlarm> List(AlarmQuery query) => database.Use("read", connection => EventTables.List(connection, query));

    public void Dispose() => writer?.Dispose();
}
