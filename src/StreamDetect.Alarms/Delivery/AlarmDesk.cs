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
    private static readonly TimeSpan TickEvery = TimeSpan.FromMilliseconds(250);

    private readonly Lock gate = new();
    private readonly JournalWriter writer;
    private readonly TimeProvider clock;
    private readonly long startedAt;
    private readonly AlarmRules rules;
    private readonly ITimer ticks;
    private readonly NodeIdentity? node;

    /// <param name="escalateAfter">How long a medium alarm may go unacknowledged before it is high. Null is 2 minutes.</param>
    /// <param name="node">In a cluster, where the desk begins with no beds.</param>
    public AlarmDesk(IJournal journal, TimeProvider clock, TimeSpan? escalateAfter = null, NodeIdentity? node = null)
    {
        (this.clock, startedAt, this.node) = (clock, clock.GetTimestamp(), node);
        Feed = new AlarmFeed(journal);
        writer = new JournalWriter(journal, Feed.Publish, clock);
        rules = new AlarmRules(
            node is null ? EarlierAlarms.Read(Feed, clock.GetUtcNow()) : [], escalateAfter, Now, () => RandomNumberGenerator.GetString(IdCharacters, 12), writer.Add);
        rules.Book.Owner = node?.Run;
        Completion = writer.RunAsync(fault => Report("", AlarmKind.JournalNotStoring, fault is null ? null : $"Alarms are delivered but not stored: {fault}"));
        ticks = clock.CreateTimer(_ => Tick(), null, TickEvery, TickEvery);
    }

    public AlarmFeed Feed { get; }

    /// <summary>Ends on disposal. If it ends sooner, alarms no longer go out and the daemon must stop.</summary>
    public Task Completion { get; }

    /// <summary>Events have left the journal, and are stuck on their way to the feed.</summary>
    public bool HasStalled => writer.HasStalled;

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

    /// <summary>Null until the seizure model has scored some of this admission's signal.</summary>
    public Burden? BurdenOf(string bed)
    {
        using var held = gate.EnterScope();
        return rules.Burden.Of(bed, Now);
    }

    /// <summary>The bed's sample time starts again from zero.</summary>
    public void StreamStarted(string bed)
    {
        using var held = gate.EnterScope();
        rules.StreamStarted(bed, Now);
    }

    /// <summary>Says whether a technical cause is present. Keep reporting null for its alarm to clear.</summary>
    public void Report(string bed, AlarmKind kind, string? problem)
    {
        var namesNode = problem is not null && node is not null && bed.Length == 0 && AlarmPolicy.Of(kind).IsOfOneMachine;
        using var held = gate.EnterScope();
        rules.Technical.Report(bed, kind, namesNode ? $"Node {node!.Name}: {problem}" : problem, Now);
    }

    /// <summary>The bed's alarms belong to this admission from now on. Call it too for an admission that a restart carries on.</summary>
    public void Admit(string bed, string admissionId)
    {
        using var held = gate.EnterScope();
        rules.Admit(bed, admissionId, Now);
    }

    /// <summary>The patient has left. Every alarm of the bed clears, latching ones in the user's name, and its burden and rates are forgotten.</summary>
    public void Discharge(string bed, string user)
    {
        using var held = gate.EnterScope();
        rules.Discharge(bed, Now with { User = user });
    }

    /// <summary>Completes once the action has been through the journal. It is ordered at the call, so a caller need not wait.</summary>
    public Task RecordAsync(WardAction action)
    {
        using var held = gate.EnterScope();
        writer.Add(action);
        return FlushAsync();
    }

    /// <summary>The admissions that have not been discharged.</summary>
    public IReadOnlyCollection<string> Admissions()
    {
        var elsewhere = node is null ? [] : Feed.Standing().Select(action => action.BedRecord?.Admission?.Id).OfType<string>();
        using var held = gate.EnterScope();
        return [.. rules.Book.Admissions.Union(elsewhere)];
    }

    /// <summary>Takes on beds that another desk has had, with their alarms and burden as the feed has them. Catch up first.</summary>
    public void Adopt(IReadOnlySet<string> beds)
    {
        var earlier = EarlierAlarms.Read(Feed, clock.GetUtcNow()).FindAll(alarm => beds.Contains(alarm.Bed));
        using var held = gate.EnterScope();
        rules.Adopt(earlier, Now);
    }

    /// <summary>Completes when another desk can adopt the bed.</summary>
    public Task ReleaseAsync(string bed)
    {
        using var held = gate.EnterScope();
        rules.Release(bed, Now);
        return FlushAsync();
    }

    /// <summary>Ends an alarm that no desk has, since its <see cref="Alarm.Owner"/> is gone.</summary>
    public void EndOrphan(Alarm alarm)
    {
        using var held = gate.EnterScope();
        rules.Book.End(alarm, Now);
    }

    /// <summary>The bed is no longer monitored. Its causes end, but a latching alarm still waits to be acknowledged.</summary>
    public void Retire(string bed, string user = WardAction.Daemon)
    {
        using var held = gate.EnterScope();
        rules.Retire(bed, Now with { User = user });
    }

    /// <summary>Returns once the acknowledgement has been through the journal. Null when there is no such alarm.</summary>
    public async Task<Alarm?> AcknowledgeAsync(string id, string user)
    {
        Alarm? alarm;
        lock (gate)
        {
            alarm = rules.Book.Acknowledge(id, Now with { User = user });
        }

        await FlushAsync();
        return alarm ?? Feed.Find(id);
    }

    /// <summary>Returns the alarms that were sounding, once their pause has been through the journal.</summary>
    /// <param name="bed">Null for the whole ward.</param>
    public async Task<IReadOnlyList<Alarm>> PauseAudioAsync(string? bed, TimeSpan length, string user)
    {
        IReadOnlyList<Alarm> paused;
        lock (gate)
        {
            paused = rules.Sound.Pause(bed, length, Now with { User = user });
        }

        await FlushAsync();
        return paused;
    }

    /// <summary>Returns once the review has been through the journal. Null when there is no such alarm; one that is no seizure alarm comes back as it was.</summary>
    public async Task<Alarm?> ReviewAsync(string id, Verdict verdict, string comment, string user)
    {
        Alarm? alarm;
        lock (gate)
        {
            alarm = rules.Book.Find(id) is { } active ? rules.Book.Review(active, verdict, comment, Now with { User = user }) : null;
        }

        // If it has just cleared, the feed must catch up first: a review of its older state would bring it back.
        await FlushAsync();
        if (alarm is not null || Feed.Find(id) is not { } cleared)
        {
            return alarm;
        }

        lock (gate)
        {
            alarm = rules.Book.Review(cleared, verdict, comment, Now with { User = user });
        }

        await FlushAsync();
        return alarm;
    }

    public async ValueTask DisposeAsync()
    {
        await ticks.DisposeAsync();
        writer.Finish();
        await Completion;
    }

    /// <summary>Completes when everything decided so far is on the feed.</summary>
    internal Task FlushAsync() => Task.WhenAny(writer.PublishedAsync(), Completion).Unwrap();

    /// <summary>Completes when the feed has all that any other node's feed had at the call.</summary>
    public Task CatchUpAsync() => node is null ? Task.CompletedTask : FlushAsync();

    private void Tick()
    {
        using var held = gate.EnterScope();
        rules.Sound.Tick(Now);
    }
}
