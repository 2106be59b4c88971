using System.Collections.Immutable;
using StreamDetect.Alarms;
using StreamDetect.Lsl;
using StreamDetect.Server.Hosting;
using StreamDetect.Server.Scheduling;
using StreamDetect.Server.Settings;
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
    private volatile bool hasSearched;

    public ImmutableArray<Bed> Beds { get; private set; } = [];

    public bool IsWatchdogRunning => !lastRound.Exceeds(WatchdogStallsAfter);

    private bool DiscoversBeds => settings.Beds.Count == 0;

    public static bool IsEeg(StreamInfo stream) => stream.Type.Trim().Equals("EEG", StringComparison.OrdinalIgnoreCase);

    /// <summary>Sets up the configured beds, and those that the journal knows, as they were left.</summary>
    public void Restore()
    {
        var stored = services.Desk.Feed.Standing().Where(action => action.BedRecord is not null).ToDictionary(action => action.Bed, action => action.BedRecord!);
        var discovered = stored.Keys.Select(name => new BedSettings(name)).Where(bed => stored[bed.Name].Selector == Bed.SelectorOf(bed));
        foreach (var bed in DiscoversBeds ? discovered : settings.Beds)
        {
            Add(bed, stored.GetValueOrDefault(bed.Name));
        }

        if (services.Models.Patients.Sweep(Beds.Select(bed => bed.Record.Admission?.Id).OfType<string>()) is { } fault)
        {
            services.Log.ModelWarning(fault);
        }

        // Nothing else could ever end the alarms of a bed that is gone.
        var alarming = services.Desk.Feed.Snapshot().Active.Select(latest => latest.Alarm.Bed).Where(name => name.Length > 0);
        foreach (var gone in stored.Keys.Union(alarming).Except(Beds.Select(bed => bed.Name)))
        {
            services.Desk.Retire(gone);
            if (stored.ContainsKey(gone))
            {
                _ = services.Desk.RecordAsync(Bed.Action(services, gone, ActionKind.BedRemoved, WardAction.Daemon, "The settings no longer have this bed."));
            }
        }
    }

    /// <summary>Runs until stopped. If any part fails, all stop and the fault is thrown: a half-dead ward would look well.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        using var parts = CancellationTokenSource.CreateLinkedTokenSource(stop);
        running.AddRange(Beds.Select(bed => RunBedAsync(bed, parts.Token)));
        Task[] loops = [SearchAsync(parts.Token), WatchAsync(parts.Token)];
        var first = await Task.WhenAny([.. loops, bedFailed.Task]);
        await parts.CancelAsync();
        await Task.WhenAll(loops).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await Task.WhenAll(running).WaitAsync(LongestDrain, CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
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
            if (hasSearched && Beds == before.Beds && streams.SequenceEqual(before.Streams, ReferenceEqualityComparer.Instance))
            {
                foreach (var bed in Beds)
                {
                    bed.OfferAgain();
                }

                continue;
            }

            before = (streams, Beds);
            // Markers and the like often share their amplifier's name and source id.
            List<StreamInfo> eeg = [.. streams.Where(IsEeg)];
            if (DiscoversBeds)
            {
                Discover(eeg, stop);
            }

            Offer(eeg);
            hasSearched = true;
        }
    }

    private void Discover(List<StreamInfo> streams, CancellationToken stop)
    {
        running.RemoveAll(bed => bed.IsCompleted);
        string? problem = null;
        foreach (var name in streams.Select(stream => stream.Name).Except(Beds.Select(bed => bed.Name)).Order(StringComparer.Ordinal).ToList())
        {
            if (BedLimits.WhyNoBed(name, Beds.Length) is { } why)
            {
                problem ??= why;
            }
            else
            {
                running.Add(RunBedAsync(Add(new BedSettings(name), stored: null), stop));
            }
        }

        turnedAway = problem;
    }

    private void Offer(List<StreamInfo> streams)
    {
        var beds = Beds;
        var named = streams.ToLookup(stream => stream.Name);
        var claims = beds.SelectMany(bed => (bed.StreamName is { } name ? named[name] : streams).Where(bed.Matches), (bed, stream) => (Bed: bed, Stream: stream)).ToList();
        var (streamsOf, bedsOf) = (claims.ToLookup(claim => claim.Bed, claim => claim.Stream), claims.ToLookup(claim => claim.Stream.Uid, claim => claim.Bed));
        foreach (var bed in beds)
        {
            bed.Offer([.. streamsOf[bed]], streamsOf[bed].SelectMany(stream => bedsOf[stream.Uid]).FirstOrDefault(other => other != bed)?.Name);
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
            if (hasSearched)
            {
                services.Desk.Report("", AlarmKind.NotAnalysed, turnedAway);
            }
        }
    }
}
