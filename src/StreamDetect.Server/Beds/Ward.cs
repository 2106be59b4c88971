using System.Collections.Immutable;
using StreamDetect.Lsl;
using StreamDetect.Server.Hosting;
using StreamDetect.Server.Settings;

namespace StreamDetect.Server.Beds;

/// <summary>The beds, the search for their streams, and the watchdog that turns their faults into alarms.</summary>
internal sealed class Ward(DaemonSettings settings, LslConfig lsl, WardServices services)
{
    private static readonly TimeSpan WatchdogEvery = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan WatchdogStallsAfter = TimeSpan.FromSeconds(10);

    private readonly Since lastRound = new(services.Clock);
    private readonly TaskCompletionSource bedFailed = new();
    private readonly List<Task> running = [];

    public ImmutableArray<Bed> Beds { get; private set; } = [];

    public bool IsWatchdogRunning => !lastRound.Exceeds(WatchdogStallsAfter);

    private bool DiscoversBeds => settings.Beds.Count == 0;

    /// <summary>Runs until stopped. If any part fails, all stop and the fault is thrown: a half-dead ward would look well.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        using var parts = CancellationTokenSource.CreateLinkedTokenSource(stop);
        foreach (var bed in settings.Beds)
        {
            Add(bed, parts.Token);
        }

        RestoreBeds(parts.Token);
        Task[] loops = [SearchAsync(parts.Token), WatchAsync(parts.Token)];
        var first = await Task.WhenAny([.. loops, bedFailed.Task]);
        await parts.CancelAsync();
        await Task.WhenAll(loops).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await Task.WhenAll(running).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!stop.IsCancellationRequested)
        {
            await first;
        }
    }

    // A discovered bed comes back if somebody has yet to see one of its alarms. Other beds' alarms could never end.
    private void RestoreBeds(CancellationToken stop)
    {
        var alarms = services.Desk.Feed.Snapshot().Active.Select(latest => latest.Alarm);
        foreach (var bed in alarms.Where(alarm => alarm.Bed.Length > 0 && !Beds.Any(bed => bed.Name == alarm.Bed)).GroupBy(alarm => alarm.Bed))
        {
            if (DiscoversBeds && bed.Any(alarm => alarm.Acknowledgement is null || alarm is { Latching: true, EndedAt: null }))
            {
                Add(new BedSettings(bed.Key), stop);
            }
            else
            {
                services.Desk.Retire(bed.Key);
            }
        }
    }

    private void Add(BedSettings bedSettings, CancellationToken stop)
    {
        var bed = new Bed(bedSettings, services);
        services.Metrics.AddBed(bed);
        Beds = Beds.Add(bed);
        running.Add(RunBedAsync(bed, stop));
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
        await foreach (var streams in resolver.WatchAsync(cancellation: stop))
        {
            // Markers and the like often share their amplifier's name and source id.
            List<StreamInfo> eeg = [.. streams.Where(stream => stream.Type.Trim().Equals("EEG", StringComparison.OrdinalIgnoreCase))];
            if (DiscoversBeds)
            {
                foreach (var name in eeg.Select(stream => stream.Name).Except(Beds.Select(bed => bed.Name)).ToList())
                {
                    Add(new BedSettings(name), stop);
                }
            }

            Offer(eeg);
        }
    }

    private void Offer(List<StreamInfo> streams)
    {
        var claims = Beds.SelectMany(bed => streams.Where(bed.Matches), (bed, stream) => (Bed: bed, Stream: stream)).ToList();
        var (streamsOf, bedsOf) = (claims.ToLookup(claim => claim.Bed, claim => claim.Stream), claims.ToLookup(claim => claim.Stream.Uid, claim => claim.Bed));
        foreach (var bed in Beds)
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
        }
    }
}
