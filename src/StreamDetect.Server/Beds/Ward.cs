using System.Collections.Immutable;
using StreamDetect.Alarms;
using StreamDetect.Lsl;
using StreamDetect.Server.Hosting;
using StreamDetect.Server.Scheduling;
using StreamDetect.Server.Settings;
using StreamDetect.Server.Streams;
using StreamDetect.Signal;

namespace StreamDetect.Server.Beds;

/// <summary>The beds, the search for their streams, and the watchdog that turns their faults into alarms.</summary>
internal sealed class Ward(DaemonSettings settings, LslConfig lsl, WardServices services)
{
    private static readonly TimeSpan WatchdogEvery = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan WatchdogStallsAfter = TimeSpan.FromSeconds(10);

    // A hung model would never finish the samples in hand.
    private static readonly TimeSpan LongestDrain = TimeSpan.FromSeconds(2);

    private readonly Lock gate = new();
    private readonly Since lastRound = new(services.Clock);
    private readonly TaskCompletionSource bedFailed = new();
    private readonly LoadShedder shedder = new(services);
    private readonly List<Task> running = [];
    private volatile string? turnedAway;
    private volatile StreamClaims? claims;
    private CancellationToken runsUntil;

    public ImmutableArray<Bed> Beds { get; private set; } = [];

    public bool IsWatchdogRunning => !lastRound.Exceeds(WatchdogStallsAfter);

    /// <summary>Null until the first search is over.</summary>
    public StreamClaims? Claims => claims;

    private bool DiscoversBeds => settings.Beds.Count == 0;

    /// <summary>Each bed's state, as the journal has it.</summary>
    public Dictionary<string, BedRecord> Stored() =>
        services.Desk.Feed.Standing().Where(action => action.BedRecord is not null).ToDictionary(action => action.Bed, action => action.BedRecord!);

    /// <summary>The beds that there should be: those configured, or else those discovered, now or earlier.</summary>
    public IReadOnlyList<BedSettings> Roster(Dictionary<string, BedRecord> stored)
    {
        if (!DiscoversBeds)
        {
            return settings.Beds;
        }

        List<BedSettings> roster = [.. stored.Keys.Select(name => new BedSettings(name)).Where(bed => stored[bed.Name].Selector == Bed.SelectorOf(bed))];
        string? problem = null;
        foreach (var name in (claims?.Beds ?? []).Except(roster.Select(bed => bed.Name)).Order(StringComparer.Ordinal).ToList())
        {
            if (BedLimits.WhyNoBed(name, roster.Count) is { } why)
            {
                problem ??= why;
            }
            else
            {
                roster.Add(new(name));
            }
        }

        turnedAway = problem;
        return roster;
    }

    /// <summary>Sets up the configured beds, and those that the journal knows, as they were left. A cluster deals out its beds instead.</summary>
    public void Restore()
    {
        var stored = Stored();
        foreach (var bed in Roster(stored))
        {
            Add(bed, stored.GetValueOrDefault(bed.Name));
        }

        if (services.Models.Patients.Sweep(Beds.Select(bed => bed.Record.Admission?.Id).OfType<string>()) is { } fault)
        {
            services.Log.ModelWarning(fault);
        }

        var alarming = services.Desk.Feed.Snapshot().Active.Select(latest => latest.Alarm.Bed).Where(name => name.Length > 0);
        foreach (var gone in stored.Keys.Union(alarming).Except(Beds.Select(bed => bed.Name)))
        {
            Retire(gone, stored.ContainsKey(gone));
        }
    }

    /// <summary>For a bed that the roster no longer has. Nothing else could ever end its alarms.</summary>
    public void Retire(string bed, bool isStored)
    {
        services.Desk.Retire(bed);
        if (isStored)
        {
            _ = services.Desk.RecordAsync(Bed.Action(services, bed, ActionKind.BedRemoved, WardAction.Daemon, "The settings no longer have this bed."));
        }
    }

    /// <summary>Starts a bed in the running ward.</summary>
    public void Take(BedSettings bedSettings, BedRecord? stored)
    {
        var bed = Add(bedSettings, stored);
        using var held = gate.EnterScope();
        running.RemoveAll(task => task.IsCompleted);
        running.Add(RunBedAsync(bed, runsUntil));
        Offer(bed);
    }

    /// <summary>Stops a bed once it has analysed what has arrived, and leaves it in the journal as it is.</summary>
    public async Task ReleaseAsync(Bed bed)
    {
        await bed.DisposeAsync();
        services.Models.Choose(bed.Name, null);
        services.Models.Assign(bed.Name, null);
        Forget(bed);
    }

    /// <summary>Runs until stopped. If any part fails, all stop and the fault is thrown: a half-dead ward would look well.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        using var parts = CancellationTokenSource.CreateLinkedTokenSource(stop);
        runsUntil = parts.Token;
        running.AddRange(Beds.Select(bed => RunBedAsync(bed, parts.Token)));
        Task[] loops = [SearchAsync(parts.Token), WatchAsync(parts.Token)];
        var first = await Task.WhenAny([.. loops, bedFailed.Task]);
        await parts.CancelAsync();
        await Task.WhenAll(loops).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Task[] beds;
        lock (gate)
        {
            beds = [.. running];
        }

        await Task.WhenAll(beds).WaitAsync(LongestDrain, CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!stop.IsCancellationRequested)
        {
            await first;
        }
    }

    public async Task RemoveAsync(Bed bed, string user)
    {
        if (!DiscoversBeds)
        {
            throw new StreamDetectException("The bed is configured. Take it out of the settings instead.");
        }

        await bed.RemoveAsync(user);
        Forget(bed);
    }

    private void Forget(Bed bed)
    {
        services.Metrics.RemoveBed(bed);
        services.Markers?.RemoveBed(bed.Name);
        using var held = gate.EnterScope();
        Beds = Beds.Remove(bed);
    }

    private Bed Add(BedSettings bedSettings, BedRecord? stored)
    {
        var bed = new Bed(bedSettings with { Channels = bedSettings.Channels ?? settings.Channels }, stored, services);
        services.Metrics.AddBed(bed);
        services.Markers?.AddBed(bed.Name);
        using var held = gate.EnterScope();
        Beds = Beds.Add(bed);
        return bed;
    }

    private async Task RunBedAsync(Bed bed, CancellationToken stop)
    {
        try
        {
            await using (bed)
            {
                await bed.RunAsync(stop);
            }
        }
        catch (Exception fault) when (!stop.IsCancellationRequested)
        {
            bedFailed.TrySetException(fault);
        }
    }

    private async Task SearchAsync(CancellationToken stop)
    {
        var resolver = new StreamResolver(lsl) { OnWarning = services.Log.SearchWarning };
        var before = (Streams: (IReadOnlyList<StreamInfo>)[], Beds: ImmutableArray<Bed>.Empty);
        await foreach (var streams in resolver.WatchAsync(cancellation: stop))
        {
            if (claims is not null && Beds == before.Beds && streams.SequenceEqual(before.Streams, ReferenceEqualityComparer.Instance))
            {
                foreach (var bed in Beds)
                {
                    bed.OfferAgain();
                }

                continue;
            }

            before = (streams, Beds);

            // Markers and the like often share their amplifier's name and source id.
            claims = new StreamClaims(settings.Beds, [.. streams.Where(EegStream.HasEegType)]);
            if (DiscoversBeds && settings.Cluster is null)
            {
                // Read once, or a bed that is being removed could pass for a new one.
                var known = Beds.ToDictionary(bed => bed.Name, bed => bed.Record);
                foreach (var found in Roster(known).ExceptBy(known.Keys, bed => bed.Name))
                {
                    Take(found, stored: null);
                }
            }

            using var held = gate.EnterScope();
            foreach (var bed in Beds)
            {
                Offer(bed);
            }
        }
    }

    private void Offer(Bed bed)
    {
        if (claims is { } known)
        {
            bed.Offer(known.StreamsOf(bed.Name), known.RivalOf(bed.Name));
        }
    }

    private async Task WatchAsync(CancellationToken stop)
    {
        using var timer = new PeriodicTimer(WatchdogEvery, services.Clock);
        while (await timer.WaitForNextTickAsync(stop))
        {
            lastRound.Start();
            foreach (var bed in Beds)
            {
                bed.Report();
            }

            shedder.Review(Beds);
            if (claims is not null)
            {
                services.Desk.Report("", AlarmKind.NotAnalysed, turnedAway);
            }
        }
    }
}
