using Npgsql;
using StreamDetect.Alarms.Journal.Sqlite;
using StreamDetect.Alarms.Journal.Tables;
using StreamDetect.Signal;

namespace StreamDetect.Alarms.Journal.Postgres;

/// <summary>One term of writing. Each write checks the fence in its own transaction, and mends a database that has lost events.</summary>
internal sealed class PostgresWriter(PostgresDatabase database, TimeProvider clock, Retention retention, Succession? from) : IDisposable
{
    private static readonly TimeSpan PatienceAtTakeover = TimeSpan.FromSeconds(2);

    private readonly WriterSession session = new(database);
    private readonly Pruner pruner = new(retention, clock);
    private readonly string token = BufferedJournal.NewId();
    private (string Id, long ReserveUpTo, long WholeAfter)? committed;
    private StreamDetectException? absence;
    private Replacement? untold;
    private volatile bool isSuperseded;
    private bool mayHaveStrays = true;

    // The most that the database has been seen to have.
    private long storedUpTo;
    private long startedAfter;

    public long Term { get; private set; } = (from?.Term ?? 0) + 1;

    public bool IsSuperseded => isSuperseded;

    public StartingPoint TakeOver()
    {
        StartingPoint start;
        try
        {
            // A successor is in a hurry, and has run most of the code already.
            if (from is null)
            {
                Rehearsal.Run();
            }
            else
            {
                session.Probe(PatienceAtTakeover);
            }

            start = session.Run(FenceAndSurvey);
        }
        catch (Exception fault) when (PostgresDatabase.IsFault(fault))
        {
            absence = database.Cannot("write", fault);
            start = Takeover.FromMemory(from ?? throw absence);
        }

        startedAfter = start.LastSequence;
        return start;
    }

    public WriteOutcome Write(Batch batch)
    {
        // The write that follows a takeover at once would only wait for the same fault again.
        if (Interlocked.Exchange(ref absence, null) is { } known)
        {
            throw known;
        }

        try
        {
            return isSuperseded ? throw Superseded() : session.Run(connection => Write(connection, batch));
        }
        catch (Exception fault) when (PostgresDatabase.IsFault(fault))
        {
            throw database.Cannot("write", fault);
        }
    }

    public void Dispose() => session.Dispose();

    private StartingPoint FenceAndSurvey(NpgsqlConnection connection)
    {
        using var transaction = connection.BeginTransaction();
        var fence = Fence.Seize(connection);
        Term = fence.Token == token ? fence.Term : Math.Max(Term, fence.Term + 1);
        (fence with { Term = Term, Token = token }).Write(connection);
        var head = Head.Read(connection);
        transaction.Commit();
        storedUpTo = fence.StoredUpTo;
        return Takeover.FromDatabase(connection, head, fence, from, loss => untold ??= loss);
    }

    private WriteOutcome Write(NpgsqlConnection connection, Batch batch)
    {
        var seen = Checked(Fence.Read(connection));
        if (batch.Events.Count > 0 || committed != (batch.Id, batch.ReserveUpTo, batch.WholeAfter) || seen != new Fence(Term, token, storedUpTo))
        {
            Commit(connection, batch, isClaimed: seen.Token == token);
        }

        // The takeover has told of damage among the active alarms, and it must not stop the storing of new ones.
        var outcome = new WriteOutcome(untold, mayHaveStrays ? EventTables.Strays(connection, batch, _ => { }) : [], pruner.Due(connection));
        (untold, mayHaveStrays) = (null, false);
        return outcome;
    }

    private void Commit(NpgsqlConnection connection, Batch batch, bool isClaimed)
    {
        using var transaction = connection.BeginTransaction();
        var fence = Checked(isClaimed ? Fence.Lock(connection) : Fence.Seize(connection));
        var head = Head.Read(connection);
        if (fence.Token != token && head.LastSequence > Math.Max(startedAfter, storedUpTo))
        {
            // A writer that we never heard of has used our numbers.
            throw Superseded();
        }

        var isBehind = fence.StoredUpTo < storedUpTo || (committed is null && from is not null && Takeover.IsBehind(head, fence, from));
        EventTables.Append(connection, batch, isBehind ? batch.Events.UnionBy(batch.Live, entry => entry.Sequence).OrderBy(entry => entry.Sequence) : batch.Events);
        Fence.Count(connection, +1, head.LastSequence, long.MaxValue);
        if (batch.RemoveUpTo > 0)
        {
            Fence.Count(connection, -1, 0, batch.RemoveUpTo);
            Pruner.Remove(connection, batch.RemoveUpTo);
            Fence.Count(connection, +1, 0, batch.RemoveUpTo);
        }

        if (isBehind)
        {
            RecordLoss(connection, batch, head);
        }

        var upTo = Math.Max(Math.Max(startedAfter, storedUpTo), batch.Events is [.., var newest] ? newest.Sequence : 0);
        new Fence(Term, token, upTo).Write(connection);
        mayHaveStrays |= isBehind || committed?.WholeAfter != batch.WholeAfter;
        transaction.Commit();
        (committed, storedUpTo) = ((batch.Id, batch.ReserveUpTo, batch.WholeAfter), upTo);
    }

    private void RecordLoss(NpgsqlConnection connection, Batch batch, Head found)
    {
        var (head, lostUpTo) = (Head.Read(connection), Math.Max(storedUpTo, from is null ? 0 : Takeover.StoredUpTo(from)));
        (head with { WholeAfter = Math.Max(head.WholeAfter, lostUpTo) }).Write(connection);
        var stored = EventTables.Standing(connection, _ => { });
        var state = found.LastSequence == 0 ? "empty" : $"without the events after {found.LastSequence}";
        untold = new($"The journal in {database.Name} came back {state}. The active alarms and the beds' states have been stored again.", lostUpTo)
        {
            Gone = [.. stored.ExceptBy(batch.Live.OfType<ActionEvent>().Select(entry => entry.Action.Subject), action => action.Subject)],
        };
    }

    private Fence Checked(Fence fence) => fence.Bars(Term, token) ? throw Superseded() : fence;

    private StreamDetectException Superseded()
    {
        isSuperseded = true;
        return new($"Another node has taken over the journal in {database.Name}.");
    }
}
