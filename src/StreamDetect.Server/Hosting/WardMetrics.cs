using System.Text.Json;
using Prometheus;
using StreamDetect.Alarms;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Detection;
using StreamDetect.Server.Api;
using StreamDetect.Server.Beds;
using StreamDetect.Signal;

namespace StreamDetect.Server.Hosting;

internal sealed class WardMetrics
{
    private readonly Lock gate = new();
    private readonly HashSet<Bed> beds = [];
    private readonly Counter alarms;
    private readonly Counter gpuBatches;
    private readonly Gauge analysing;
    private readonly Gauge expected;
    private readonly Gauge burden;
    private readonly Gauge modelInfo;
    private readonly Gauge spikesPerMinute;
    private readonly Gauge spikeRateBasis;

    public WardMetrics(AlarmFeed feed, Stations stations, WardModels models)
    {
        var metrics = Metrics.WithCustomRegistry(Registry);
        Samples = metrics.CreateCounter("streamdetect_samples_total", "Samples received. One sample holds every channel.", "bed");
        Gaps = metrics.CreateCounter("streamdetect_gaps_total", "Gaps in a stream's time stamps, and seconds in which it dropped a few samples.", "bed");
        Windows = metrics.CreateCounter("streamdetect_windows_total", "Windows scored.", "bed", "model");
        Spikes = metrics.CreateCounter("streamdetect_spikes_total", "Spikes detected.", "bed", "side");
        spikesPerMinute = metrics.CreateGauge("streamdetect_spikes_per_minute", "Spikes a minute in the last 5 minutes of analysed signal.", "bed", "side");
        spikeRateBasis = metrics.CreateGauge("streamdetect_spike_rate_basis_seconds", "The analysed signal that the spike rates rest on.", "bed");
        analysing = metrics.CreateGauge("streamdetect_bed_analysing", "1 while seizure detection runs on the bed, else 0.", "bed");
        expected = metrics.CreateGauge("streamdetect_bed_expected", "1 while the bed is meant to be monitored, 0 while it is vacant or in standby.", "bed");
        burden = metrics.CreateGauge("streamdetect_seizure_burden_ratio", "The share of the last 5 minutes or hour spent in detected seizures.", "bed", "over");
        modelInfo = metrics.CreateGauge("streamdetect_model_info", "The models in use.", "model", "sha256", "provider");
        gpuBatches = metrics.CreateCounter("streamdetect_gpu_batches_total", "Batches of windows that a GPU has run.", "model");
        alarms = metrics.CreateCounter("streamdetect_alarms_total", "Alarms raised.", "bed", "kind");

        var watching = metrics.CreateGauge("streamdetect_stations", "Clients that are watching alarms.");
        Registry.AddBeforeCollectCallback(() => watching.Set(stations.Count));
        Registry.AddBeforeCollectCallback(() => Refresh(models));

        feed.Published += entry =>
        {
            if (entry is AlarmEvent { Update: { Change: AlarmChange.Raised, Alarm: var alarm } })
            {
                alarms.WithLabels(alarm.Bed, Label(alarm.Kind)).Inc();
            }
        };
    }

    public CollectorRegistry Registry { get; } = Metrics.NewCustomRegistry();

    public Counter Samples { get; }

    public Counter Gaps { get; }

    public Counter Windows { get; }

    public Counter Spikes { get; }

    public static string Label(Enum value) => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());

    /// <summary>Shows the bed's alarm counters at 0, since Prometheus cannot see an increase in a series that is new.</summary>
    public void AddBed(Bed bed)
    {
        foreach (var kind in Enum.GetValues<AlarmKind>().Where(kind => kind is not (AlarmKind.JournalNotStoring or AlarmKind.ModelRefused or AlarmKind.ClipNotStored or AlarmKind.Overloaded or AlarmKind.GpuFailed or AlarmKind.ForwardFailing)))
        {
            alarms.WithLabels(bed.Name, Label(kind)).Publish();
        }

        using var held = gate.EnterScope();
        beds.Add(bed);
    }

    public void RemoveBed(Bed bed)
    {
        using var held = gate.EnterScope();
        beds.Remove(bed);
        Array.ForEach([Samples, Gaps, Windows, Spikes, alarms], counter => Drop(counter, labels => labels[0] == bed.Name));
        Array.ForEach([analysing, expected, burden, spikesPerMinute, spikeRateBasis], gauge => Drop(gauge, labels => labels[0] == bed.Name));
    }

    private static void Drop<TChild>(Collector<TChild> metric, Func<string[], bool> isStale)
        where TChild : ChildBase => metric.GetAllLabelValues().Where(isStale).ToList().ForEach(labels => metric.RemoveLabelled(labels));

    // No rate is no series: a zero would say that there are no spikes.
    private static void Show(Gauge gauge, double? value, params string[] labels)
    {
        if (value is { } known)
        {
            gauge.WithLabels(labels).Set(known);
        }
        else
        {
            gauge.RemoveLabelled(labels);
        }
    }

    private void Refresh(WardModels models)
    {
        using var held = gate.EnterScope();
        List<string[]> inUse = [.. models.All.Select(shared => shared.Model)
            .Select(model => new[] { Label(model.Card.Task), model.Sha256, model.Provider.Word() })];
        inUse.ForEach(labels => Show(modelInfo, 1, labels));
        Drop(modelInfo, labels => !inUse.Exists(model => model.SequenceEqual(labels)));
        foreach (var model in models.All.Select(shared => shared.Model))
        {
            gpuBatches.WithLabels(Label(model.Card.Task)).Inc(model.TakeGpuBatchCount());
        }

        foreach (var bed in beds)
        {
            var share = bed.Burden;
            Show(analysing, bed.Status.State == V1.BedState.Analysing ? 1 : 0, bed.Name);
            Show(expected, bed.Record.IsMonitored ? 1 : 0, bed.Name);
            Show(burden, share?.ShareOf5Minutes, bed.Name, "5m");
            Show(burden, share?.ShareOfHour, bed.Name, "1h");
            ShowSpikeRate(bed.Name, bed.SpikeRate);
        }
    }

    private void ShowSpikeRate(string bed, SpikeRate? rate)
    {
        Show(spikeRateBasis, rate?.Basis.TotalSeconds, bed);
        foreach (var side in Enum.GetValues<Side>())
        {
            Show(spikesPerMinute, rate?.PerMinuteOn(side), bed, Label(side));
        }
    }
}
