using System.Collections.Concurrent;
using System.Security.Cryptography;
using StreamDetect.Alarms.Journal;
using StreamDetect.Alarms.Rules;
using StreamDetect.Detection;
using StreamDetect.Signal;

namespace StreamDetect.Alarms.Delivery;

/// <summary>Joins the rules, the journal and the feed. Beds call it from any thread, and never wait for the disk.</summary>
public sealed class AlarmDesk : IAsyncDisposable
{
    // Ids are typed by hand, so look-alike letters are left out.
    private const string IdCharacters = "0123456789abcdefghjkmnpqrstvwxyz";
    private static readonly TimeSpan RetryEvery = TimeSpan.FromSeconds(1);

    private readonly Lock gate = new();
    private readonly BlockingCollection<(JournalEntry? Update, TaskCompletionSource? Published)> queue = [];
    private readonly IJournal journal;
    private readonly TimeProvider clock;
    private readonly long startedAt;
    private readonly AlarmRules rules;

    public AlarmDesk(IJournal journal, TimeProvider clock)
    {
        (this.journal, this.clock, startedAt) = (journal, clock, clock.GetTimestamp());
        Feed = new AlarmFeed(journal);
        rules = new AlarmRules(
            Feed.Snapshot().Active.Select(latest => latest.Alarm), () => RandomNumberGenerator.GetString(IdCharacters, 12), update => Enqueue(update, null));
        Completion = Task.Factory.StartNew(Write, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    public AlarmFeed Feed { get; }

    /// <summary>Ends on disposal. If it ends sooner, alarms no longer go out and the daemon must stop.</summary>
    public Task Completion { get; }

    private Moment Now => new(clock.GetUtcNow(), clock.GetElapsedTime(startedAt));

    /// <summary>Returns the id of the alarm that the detection raised or continued.</summary>
    public string SeizureDetected(string bed, SeizureDetection detection, DateTimeOffset onsetAt, string modelSha256)
    {
        using var held = gate.EnterScope();
        return rules.Seizures.Detected(bed, detection, onsetAt, modelSha256, Now);
    }

    /// <summary>The seizure model has scored this much more of the bed's signal.</summary>
    public void Analysed(string bed, TimeSpan signal)
    {
        using var held = gate.EnterScope();
        rules.Seizures.Analysed(bed, signal, Now);
    }

    public void SpikeDetected(string bed, Side side)
    {
        using var held = gate.EnterScope();
        rules.Spikes.Detected(bed, side);
    }

    /// <summary>The spike model has scored this much more of the bed's signal.</summary>
    public void SpikesAnalysed(string bed, TimeSpan signal)
    {
        using var held = gate.EnterScope();
        rules.Spikes.Analysed(bed, signal, Now);
    }

    /// <summary>No spike model runs on the bed's stream. Its spike rate alarm ends, since nothing else could end it.</summary>
    public void RetireSpikes(string bed)
    {
        using var held = gate.EnterScope();
        rules.Spikes.Retire(bed, Now);
    }

    /// <summary>Null until the spike model has scored some of the bed's stream.</summary>
    public SpikeRate? SpikeRateOf(string bed)
    {
        using var held = gate.EnterScope();
        return rules.Spikes.RateOf(bed);
    }

#pragma warning disable CA1822
    /// <summary>Null until the seizure model has scored some of this admission's signal.</summary>
    public Burden? BurdenOf(string bed) => null;
#pragma warning restore CA1822

    /// <summary>The bed's sample time starts again from zero.</summary>
    public void StreamStarted(string bed)
    {
        using var held = gate.EnterScope();
        rules.Seizures.StreamStarted(bed);
        rules.Spikes.StreamStarted(bed);
    }

    /// <summary>Says whether a technical cause is present. Keep reporting null for its alarm to clear.</summary>
    public void Report(string bed, AlarmKind kind, string? problem)
    {
        using var held = gate.EnterScope();
        rules.Technical.Report(bed, kind, problem, Now);
    }

    /// <summary>The bed's alarms belong to this admission from now on. Call it too for an admission that a restart carries on.</summary>
    public void Admit(string bed, string admissionId)
    {
        using var held = gate.EnterScope();
        rules.Book.Admit(bed, admissionId);
    }

    /// <summary>The patient has left. Every alarm of the bed clears, latching ones in the user's name, and its burden and rates are forgotten.</summary>
    public void Discharge(string bed, string user)
    {
        using var held = gate.EnterScope();
        rules.Discharge(bed, user, Now);
    }

    /// <summary>Completes once the action has been through the journal. It is ordered at the call, so a caller need not wait.</summary>
    public Task RecordAsync(WardAction action)
    {
        using var held = gate.EnterScope();
        Enqueue(action, null);
        return FlushAsync();
    }

    /// <summary>The admissions that have not been discharged.</summary>
    public IReadOnlyCollection<string> Admissions()
    {
        using var held = gate.EnterScope();
        return [.. rules.Book.Admissions];
    }

    /// <summary>The bed is no longer monitored. Its causes end, but a latching alarm still waits to be acknowledged.</summary>
    public void Retire(string bed)
    {
        using var held = gate.EnterScope();
        rules.Retire(bed, Now);
    }

    /// <summary>Returns once the acknowledgement has been through the journal. Null when there is no such alarm.</summary>
    public async Task<Alarm?> AcknowledgeAsync(string id, string user)
    {
        Alarm? alarm;
        lock (gate)
        {
            alarm = rules.Book.Acknowledge(id, user, Now);
        }

        await FlushAsync();
        return alarm ?? Feed.Find(id);
    }

    public async ValueTask DisposeAsync()
    {
        lock (gate)
        {
            queue.CompleteAdding();
        }

        await Completion;
    }

    /// <summary>Completes when everything decided so far is on the feed.</summary>
    internal Task FlushAsync()
    {
        var published = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        using var held = gate.EnterScope();
        Enqueue(null, published);
        return Task.WhenAny(published.Task, Completion).Unwrap();
    }

    private void Enqueue(JournalEntry? update, TaskCompletionSource? published)
    {
        if (!queue.IsAddingCompleted)
        {
            queue.Add((update, published));
        }
    }

    private void Write()
    {
        List<(JournalEntry? Update, TaskCompletionSource? Published)> batch = [];
        while (!queue.IsCompleted)
        {
            // Whatever came during the last write shares the next one.
            batch.Clear();
            while (queue.TryTake(out var work, batch.Count == 0 ? RetryEvery : TimeSpan.Zero))
            {
                batch.Add(work);
            }

            Feed.Publish(journal.Append([.. batch.Select(work => work.Update).OfType<JournalEntry>()]));
            Report("", AlarmKind.JournalNotStoring, journal.Fault is { } fault ? $"Alarms are delivered but not stored: {fault}" : null);
            batch.ForEach(work => work.Published?.SetResult());
        }
    }
}
