using System.Diagnostics;

namespace StreamDetect.Alarms.Journal;

/// <summary>A journal over a store that may fail or hang. It numbers events itself, and holds them until the store has taken them.</summary>
internal class BufferedJournal : IJournal
{
    // Each write reserves the next numbers, and a clean close hands them back. So the numbers of events that were
    // delivered but never stored are skipped after a crash.
    public const long ReservedNumbers = 1_000_000;

    private const string TooSlow = "A write to the journal is taking too long.";
    private static readonly TimeSpan PatienceAtStart = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan SlownessShownFor = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LossShownFor = TimeSpan.FromHours(1);

    private readonly IEventStore store;
    private readonly TimeProvider clock;
    private readonly TimeSpan patienceAfterFault;
    private readonly Backlog backlog;
    private readonly JournalReader reader;
    private readonly List<JournalEntry> ownEntries = [];
    private (Batch Batch, long UpTo, Task<(WriteOutcome Outcome, TimeSpan Took)> Task)? writing;
    private (string Text, long At)? loss;
    private long? slowAt;
    private string? failure;
    private long reservedUpTo;
    private long removeUpTo;
    private int shed;
    private bool isDisposed;

    /// <param name="patienceAfterFault">Alarms wait no longer than this for a store that has just failed.</param>
    public BufferedJournal(IEventStore store, TimeProvider clock, TimeSpan patienceAfterFault = default)
    {
        var start = store.Survey();
        (this.store, this.clock, this.patienceAfterFault, backlog) = (store, clock, patienceAfterFault, new Backlog(start.Live, start.StoredUpTo));
        (Id, LastSequence, WholeAfter, reader) = (start.Id ?? NewId(), start.LastSequence, start.WholeAfter, new JournalReader(store, backlog));
        reservedUpTo = start.Id is null ? long.MaxValue : LastSequence;
        Hold(start.Unstored);
        Write(LastSequence + ReservedNumbers, PatienceAtStart);
        slowAt = null;
        KeepNumbersUnique(LastSequence + 1);
    }

    public string Id { get; private set; }

    public long LastSequence { get; private set; }

    public long StoredUpTo => backlog.StoredUpTo;

    public long WholeAfter { get; private set; }

    // A loss outlasts its repair, so that people see it. Slowness lingers, or ending its alarm would raise it again.
    public string? Fault => failure
        ?? (loss is var (text, lostAt) && clock.GetElapsedTime(lostAt) < LossShownFor ? text : null)
        ?? (slowAt is { } at && clock.GetElapsedTime(at) < SlownessShownFor ? TooSlow : null);

    internal Backlog Backlog => backlog;

    /// <summary>How long alarms wait for a write.</summary>
    internal TimeSpan Patience { get; set; } = TimeSpan.FromSeconds(1.5);

    public IReadOnlyList<JournalEvent> Append(IReadOnlyList<JournalEntry> entries)
    {
        Collect(TimeSpan.Zero);
        var events = Number(entries);
        if (writing is null)
        {
            Write(LastSequence + ReservedNumbers, failure is null ? Patience : patienceAfterFault);
        }

        return Array.ConvertAll(events, entry => entry with { Stored = entry.Sequence <= StoredUpTo });
    }

    public IReadOnlyList<JournalEvent> ReadAfter(long sequence, int limit) => reader.ReadAfter(sequence, limit);

    public int CountUnstored(long upTo) => backlog.CountUpTo(upTo);

    public AlarmPage List(AlarmQuery query) => reader.List(query);

    public IReadOnlyList<WardAction> Standing() => backlog.Standing();

    public void Dispose()
    {
        GC.SuppressFinalize(this);
        if (isDisposed)
        {
            return;
        }

        isDisposed = true;
        Collect(Patience);
        if (writing is null)
        {
            Number([]);
            Write(reserveUpTo: LastSequence, Patience);
        }

        if (writing is { Task: var hung })
        {
            _ = hung.ContinueWith(_ => store.Dispose(), TaskScheduler.Default);
        }
        else
        {
            store.Dispose();
        }
    }

    internal static string NewId() => Guid.NewGuid().ToString("N");

    // The next start could give out numbers beyond the reservation again, so they go under an id that it cannot know.
    private void KeepNumbersUnique(long upTo)
    {
        if (upTo > reservedUpTo)
        {
            (Id, reservedUpTo) = (NewId(), long.MaxValue);
        }
    }

    private JournalEvent[] Number(IReadOnlyList<JournalEntry> entries)
    {
        JournalEvent[] events = [.. ownEntries.Concat(entries).Select(entry => JournalEvent.Of(++LastSequence, entry, stored: false))];
        ownEntries.Clear();
        KeepNumbersUnique(LastSequence);
        Hold(events);
        return events;
    }

    private void Hold(IEnumerable<JournalEvent> events)
    {
        if (backlog.Add(events) is { Count: > 0 } gone)
        {
            (shed, WholeAfter) = (shed + gone.Count, Math.Max(WholeAfter, gone.Max()));
        }
    }

    private void Write(long reserveUpTo, TimeSpan patience)
    {
        var batch = new Batch(Id, reserveUpTo, WholeAfter, removeUpTo, backlog.ReadAfter(0, int.MaxValue).Waiting, backlog.Live());
        var started = Stopwatch.GetTimestamp();

        // On a thread of its own, since a busy pool must not look like a stalled disk.
        writing = (batch, LastSequence, Task.Factory.StartNew(
            () => (store.Write(batch), Stopwatch.GetElapsedTime(started)), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default));
        Collect(patience);
    }

    private void Collect(TimeSpan patience)
    {
        if (writing is not var (batch, upTo, task))
        {
            return;
        }

        if (Task.WaitAny([task], patience) < 0)
        {
            failure ??= store.Damage ?? TooSlow;
            return;
        }

        (writing, failure) = (null, task.Exception?.InnerException?.Message);
        if (failure is null)
        {
            backlog.MarkStored(upTo);
            reservedUpTo = batch.Id == Id ? batch.ReserveUpTo : reservedUpTo;
            slowAt = task.Result.Took > Patience ? clock.GetTimestamp() : slowAt;
            Account(task.Result.Outcome);
        }
    }

    private void Account(WriteOutcome outcome)
    {
        foreach (var stray in outcome.Strays)
        {
            var closed = stray with { EndedAt = stray.EndedAt ?? clock.GetUtcNow(), Latching = false, Message = $"{stray.Message} (Closed after a journal fault.)" };
            ownEntries.Add(new AlarmUpdate(clock.GetUtcNow(), AlarmChange.Ended, closed));
            loss = ($"{outcome.Strays.Count} earlier alarms could not be restored. See the list of alarms.", clock.GetTimestamp());
        }

        if (shed > 0)
        {
            RecordLoss(ActionKind.EventsRemoved, $"{shed} events were never stored, because too many were waiting.");
            shed = 0;
        }

        if (outcome.Replacement is { } replacement)
        {
            RecordLoss(ActionKind.JournalReplaced, replacement.Account);
            WholeAfter = Math.Max(WholeAfter, replacement.WholeAfter);
            ownEntries.AddRange(replacement.Gone.Select(gone =>
                new WardAction(clock.GetUtcNow(), ActionKind.BedRemoved, gone.Bed, WardAction.Daemon, "Recorded again after a journal fault.") { Subject = gone.Subject }));
        }

        removeUpTo = outcome.Due?.UpTo ?? 0;
        if (outcome.Due is { } due)
        {
            Record(ActionKind.EventsRemoved, $"Events up to {due.UpTo} were removed, except those still in force: {due.Reason}.");
            WholeAfter = Math.Max(WholeAfter, due.UpTo);
        }
    }

    private void RecordLoss(ActionKind kind, string detail)
    {
        Record(kind, detail);
        loss = ($"Earlier events may be missing; new ones are stored again. {detail}", clock.GetTimestamp());
    }

    private void Record(ActionKind kind, string detail) => ownEntries.Add(new WardAction(clock.GetUtcNow(), kind, "", WardAction.Daemon, detail));
}
