namespace StreamDetect.Alarms.Journal.Postgres;

/// <summary>A cluster's journal, as the one node that writes it has it.</summary>
internal sealed class PostgresJournal : BufferedJournal
{
    // Long enough to learn, from a database that has come back, that another node has taken over.
    private static readonly TimeSpan PatienceAfterFault = TimeSpan.FromSeconds(0.25);

    private readonly PostgresWriter writer;

    private PostgresJournal(PostgresDatabase database, PostgresWriter writer, TimeProvider clock)
        : base(new PostgresStore(database, writer), clock, PatienceAfterFault) => this.writer = writer;

    public long Term => writer.Term;

    /// <summary>Another node has taken over, and nothing more will be stored. An append learns it if the database answers while the append waits.</summary>
    public bool IsSuperseded => writer.IsSuperseded;

    /// <summary>Makes this node the writer. It throws for a newer format, and when the database is away and there is nothing to carry on from.</summary>
    public static PostgresJournal TakeOver(PostgresDatabase database, TimeProvider clock, Retention retention, Succession? from) =>
        new(database, new PostgresWriter(database, clock, retention, from), clock);
}
