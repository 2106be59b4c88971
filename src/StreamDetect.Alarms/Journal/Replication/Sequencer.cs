using StreamDetect.Alarms.Delivery;
using StreamDetect.Alarms.Journal.Postgres;
using StreamDetect.Signal;

namespace StreamDetect.Alarms.Journal.Replication;

/// <summary>On the leading node: puts every node's entries in one order, stores them, and hands the events to every node.</summary>
public sealed class Sequencer : IAsyncDisposable
{
    private const int PageEvents = 512;

    private readonly Lock gate = new();
    private readonly string reign = Guid.NewGuid().ToString("N");
    private readonly Dictionary<string, long> taken = [];
    private readonly PostgresJournal journal;
    private readonly JournalWriter writer;
    private readonly RecentEvents recent;
    private TaskCompletionSource news = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Task allPublished = Task.CompletedTask;
    private volatile string? fault;

    private Sequencer(PostgresJournal journal, RecentEvents recent, TimeProvider clock)
    {
        (this.journal, this.recent, fault) = (journal, recent, journal.Fault);
        writer = new JournalWriter(journal, Publish, clock);
        Completion = writer.RunAsync(latest => fault = latest);
    }

    /// <summary>Another node has taken over the journal. Nothing more goes out from here.</summary>
    public bool IsSuperseded => journal.IsSuperseded;

    /// <summary>Ends on disposal, or with a fault.</summary>
    public Task Completion { get; }

    /// <summary>Blocks. Unless the replica has had a bulletin, it needs the database, and throws a StreamDetectException without it.</summary>
    public static Sequencer TakeOver(PostgresDatabase database, JournalReplica replica, TimeProvider clock, Retention retention)
    {
        var known = replica.Knowledge();
        var journal = PostgresJournal.TakeOver(database, clock, retention, known?.Succession);
        var recent = known?.Recent ?? new RecentEvents(journal.LastSequence);

        // The last writer may have stored events that never reached this node. Their senders must find them, or would send them again.
        while (journal.Fault is null && ReadStored(journal, recent.Last) is [_, ..] missed)
        {
            recent.Add(missed);
        }

        return new(journal, recent, clock);
    }

    /// <summary>Null if this sequencer is over. The caller has checked that the node is still a member.</summary>
    public async Task<Bulletin?> ExchangeAsync(Submission submission)
    {
        Bulletin? opening = null;
        var done = submission.After is null ? writer.PublishedAsync(() => opening = Open()) : Take(submission);
        await Task.WhenAny(done, Completion);
        return !done.IsCompleted || IsSuperseded ? null : opening ?? Read(submission.After!.Value);
    }

    /// <summary>Completes when there is an event after this number.</summary>
    public Task NewsAfter(long sequence)
    {
        using var held = gate.EnterScope();
        return recent.Last > sequence ? Task.CompletedTask : news.Task;
    }

    public async ValueTask DisposeAsync()
    {
        writer.Finish();
        await Completion.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await Task.Run(journal.Dispose);
    }

    private static List<Parcel>? ReadStored(PostgresJournal journal, long after)
    {
        try
        {
            return [.. journal.ReadAfter(after, PageEvents).Select(entry => Parcel.Of(entry))];
        }
        catch (StreamDetectException)
        {
            return null;
        }
    }

    // Even a node with nothing to add waits for what came before it, so that it can adopt a bed with all of its events.
    private Task Take(Submission submission)
    {
        using var held = gate.EnterScope();
        if (submission.Reign == reign && submission.Entries.Count > 0 && submission.Number > taken.GetValueOrDefault(submission.Node))
        {
            taken[submission.Node] = submission.Number;
            foreach (var parcel in submission.Entries)
            {
                writer.Add(parcel.ToEntry());
            }

            allPublished = writer.PublishedAsync();
        }

        return allPublished;
    }

    private void Publish(IReadOnlyList<JournalEvent> events)
    {
        if (events.Count > 0)
        {
            using var held = gate.EnterScope();
            recent.Add(events.Select(entry => Parcel.Of(entry)));
            news.SetResult();
            news = new(TaskCreationOptions.RunContinuationsAsynchronously);
        }
    }

    private Bulletin Open()
    {
        var (live, waiting) = journal.Backlog.Copy();
        using var held = gate.EnterScope();
        return Wrap(recent.Last, []) with { Start = new(live.ConvertAll(item => Parcel.Of(item.Event, item.First)), waiting.ConvertAll(item => Parcel.Of(item.Event, item.First))) };
    }

    private Bulletin Read(long after)
    {
        long last;
        lock (gate)
        {
            last = recent.Last;
            if (recent.After(after, PageEvents) is { } events)
            {
                // A node may know more of the last reign than this one does, but no more than was ever numbered.
                return Wrap(last, after <= journal.LastSequence ? events : null);
            }
        }

        var older = after < journal.WholeAfter ? null : ReadStored(journal, after);
        return Wrap(last, older?.FindAll(entry => entry.Sequence <= last));
    }

    private Bulletin Wrap(long last, List<Parcel>? events) => new(reign, journal.Term, journal.Id, last, journal.StoredUpTo, journal.WholeAfter, fault, events);
}
