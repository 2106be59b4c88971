using StreamDetect.Alarms.Journal.Postgres;

namespace StreamDetect.Alarms.Journal.Replication;

/// <summary>A node's way to whichever node leads.</summary>
public interface ISequencerLink
{
    bool IsLeading { get; }

    /// <summary>Null if no sequencer answered. The entries may have been taken all the same.</summary>
    Task<Bulletin?> ExchangeAsync(Submission submission, CancellationToken cancellation);
}

/// <summary>The cluster's journal as one node has it: the live state in memory, and history in the database. Its entries go through the <see cref="Sequencer"/>.</summary>
/// <param name="giveUp">Until then, an append waits for a sequencer for as long as it takes.</param>
public sealed class JournalReplica(string node, PostgresDatabase database, ISequencerLink link, TimeProvider clock, CancellationToken giveUp) : IJournal
{
    private static readonly TimeSpan RetryAfter = TimeSpan.FromMilliseconds(100);

    private readonly Lock gate = new();
    private readonly PostgresStore store = new(database);
    private readonly TaskCompletionSource lost = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Backlog backlog = new(new LiveState(), 0);
    private RecentEvents recent = new(0);
    private volatile Bulletin? latest;
    private volatile bool hasDropped;
    private string? reign;
    private long submissions;
    private long heardAt;

    public string Id => latest!.JournalId;

    public long LastSequence
    {
        get
        {
            using var held = gate.EnterScope();
            return recent.Last;
        }
    }

    public long StoredUpTo => backlog.StoredUpTo;

    public long WholeAfter => latest!.WholeAfter;

    /// <summary>Only the leader tells of a fault, so that it gives one alarm.</summary>
    public string? Fault => link.IsLeading ? latest?.Fault : null;

    public TimeSpan Staleness => clock.GetElapsedTime(Volatile.Read(ref heardAt));

    /// <summary>Completes if the events that this replica lacks are gone, so that only a new one can follow the journal.</summary>
    public Task Lost => lost.Task;

    /// <summary>Whether an append has given up, so that some of this node's entries may be in no journal.</summary>
    public bool HasDropped => hasDropped;

    /// <summary>Call first. Completes once a sequencer has given the state to begin from.</summary>
    public async Task OpenAsync(CancellationToken stop)
    {
        Bulletin? first;
        while ((first = await link.ExchangeAsync(new(node, null, 0, [], null), stop)) is null)
        {
            await Task.Delay(RetryAfter, stop);
        }

        using var held = gate.EnterScope();
        backlog = new Backlog(LiveStateOf(first.Start!.Live.Select(parcel => (parcel.First, parcel.ToEvent(first.StoredUpTo)))), first.StoredUpTo);
        backlog.Seed(first.Start.Waiting.Select(parcel => (parcel.First, parcel.ToEvent(first.StoredUpTo))));
        (recent, reign, latest, heardAt) = (new RecentEvents(first.Last), first.Reign, first with { Start = null }, clock.GetTimestamp());
    }

    /// <summary>Returns every node's events since the last call, with these among them.</summary>
    public IReadOnlyList<JournalEvent> Append(IReadOnlyList<JournalEntry> entries)
    {
        List<Parcel> unplaced = [.. entries.Select(Parcel.Of)];
        List<JournalEvent> events = [];
        submissions++;
        while (!giveUp.IsCancellationRequested && !Lost.IsCompleted)
        {
            if (link.ExchangeAsync(new(node, reign, submissions, [.. unplaced], LastSequence), giveUp).GetAwaiter().GetResult() is not { } bulletin)
            {
                giveUp.WaitHandle.WaitOne(RetryAfter);
                continue;
            }

            if (bulletin.Events is null)
            {
                lost.TrySetResult();
                break;
            }

            // A sequencer that died may have stored some entries. The next is sent only those that its events do not show.
            var wereTaken = bulletin.Reign == reign;
            unplaced.RemoveAll(bulletin.Events.Select(parcel => parcel with { Sequence = 0 }).ToHashSet().Contains);
            events.AddRange(Apply(bulletin));
            if (bulletin.Events.Count == 0 || LastSequence >= bulletin.Last)
            {
                reign = bulletin.Reign;
                Volatile.Write(ref heardAt, clock.GetTimestamp());
                if (wereTaken || unplaced.Count == 0)
                {
                    return events;
                }
            }
        }

        hasDropped |= unplaced.Count > 0;
        return events;
    }

    public IReadOnlyList<JournalEvent> ReadAfter(long sequence, int limit) => new JournalReader(store, backlog).ReadAfter(sequence, limit);

    public int CountUnstored(long upTo) => backlog.CountUpTo(upTo);

    public AlarmPage List(AlarmQuery query) => new JournalReader(store, backlog).List(query);

    public IReadOnlyList<WardAction> Standing() => backlog.Standing();

    public void Dispose() => store.Dispose();

    /// <summary>Null before the first bulletin.</summary>
    internal (Succession Succession, RecentEvents Recent)? Knowledge()
    {
        using var held = gate.EnterScope();
        if (latest is not { } known)
        {
            return null;
        }

        var (live, waiting) = backlog.Copy();
        return (new(known.Term, known.JournalId, recent.Last, known.WholeAfter, LiveStateOf(live), waiting.ConvertAll(item => item.Event)), recent.Copy());
    }

    private static LiveState LiveStateOf(IEnumerable<(long First, JournalEvent Event)> events)
    {
        var live = new LiveState();
        foreach (var (first, entry) in events)
        {
            live.Apply(entry, first);
        }

        return live;
    }

    private List<JournalEvent> Apply(Bulletin bulletin)
    {
        List<JournalEvent> events = [.. bulletin.Events!.Select(parcel => parcel.ToEvent(bulletin.StoredUpTo))];
        using var held = gate.EnterScope();
        recent.Add(bulletin.Events!);
        backlog.Add(events);
        backlog.MarkStored(bulletin.StoredUpTo);
        latest = bulletin with { Events = [] };
        return events;
    }
}
