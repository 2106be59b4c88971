using System.Text.Json;
using Prometheus;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Detection;
using StreamDetect.Server.Api;
using StreamDetect.Server.Beds;
using StreamDetect.Signal;

namespace StreamDetect.Server.Hosting;

/// <summary>What /metrics shows. Analysis only adds to series that it holds; every state is read when Prometheus asks.</summary>
internal sealed class WardMetrics
{
    private readonly Lock gate = new();
    private readonly Dictionary<string, Bed> beds = [];
    private readonly BedGauges bedGauges;
    private readonly AlarmMetrics alarms;
    private readonly Counter gpuBatches;
    private readonly Gauge modelInfo;

    public WardMetrics(AlarmFeed feed, Stations stations, WardModels models, TimeProvider clock, NodeIdentity? node = null)
    {
        var metrics = Metrics.WithCustomRegistry(Registry);

        // An exemplar would be allocated at each sample of a bed that an API call has started.
        metrics.ExemplarBehavior = ExemplarBehavior.NoExemplars();
        Samples = metrics.CreateCounter("streamdetect_samples_total", "Samples received. One sample holds every channel.", "bed");
        Gaps = metrics.CreateCounter("streamdetect_gaps_total", "Gaps in a stream's time stamps, and seconds in which it dropped a few samples.", "bed");
        Windows = metrics.CreateCounter("streamdetect_windows_total", "Windows scored.", "bed", "model");
        Spikes = metrics.CreateCounter("streamdetect_spikes_total", "Spikes detected.", "bed", "side");
        Latency = metrics.CreateHistogram(
            "streamdetect_window_latency_seconds",
            "From the arrival of the last sample that a window needs to its score.",
            ["model"],
            new HistogramConfiguration { Buckets = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 3, 10] });
        modelInfo = metrics.CreateGauge("streamdetect_model_info", "The models in use.", "model", "sha256", "provider");
        gpuBatches = metrics.CreateCounter("streamdetect_gpu_batches_total", "Batches of windows that a GPU has run.", "model");
        (bedGauges, alarms) = (new BedGauges(metrics), new AlarmMetrics(metrics));

        var watching = metrics.CreateGauge("streamdetect_stations", "Clients that are watching alarms.");
        var process = new ProcessMetrics(metrics);
        Registry.AddBeforeCollectCallback(() =>
        {
            using var held = gate.EnterScope();
            watching.Set(stations.Count);
            process.Refresh();
            alarms.Refresh(feed, clock.GetUtcNow());
            ShowModels(models);
            foreach (var bed in beds.Values)
            {
                bedGauges.Show(bed);
            }
        });
        feed.Published += entry => alarms.Count(entry, node);
    }

    public CollectorRegistry Registry { get; } = Metrics.NewCustomRegistry();

    public Counter Samples { get; }

    public Counter Gaps { get; }

    public Counter Windows { get; }

    public Counter Spikes { get; }

    public Histogram Latency { get; }

    public static string Label(Enum value) => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());

    public static string[] Labels<T>()
        where T : struct, Enum => Array.ConvertAll(Enum.GetValues<T>(), value => Label(value));

    public void AddBed(Bed bed)
    {
        using var held = gate.EnterScope();
        beds[bed.Name] = bed;
        alarms.AddBed(bed.Name);
    }

    /// <summary>Call once the bed's analysis has ended. If a bed of its name has been added since, that one keeps the series.</summary>
    public void RemoveBed(Bed bed)
    {
        using var held = gate.EnterScope();
        if (beds.GetValueOrDefault(bed.Name) != bed)
        {
            return;
        }

        beds.Remove(bed.Name);
        alarms.RemoveBed(bed.Name);
        bedGauges.Remove(bed.Name);
        Samples.RemoveLabelled(bed.Name);
        Gaps.RemoveLabelled(bed.Name);
        Array.ForEach(Labels<ModelTask>(), model => Windows.RemoveLabelled(bed.Name, model));
        Array.ForEach(Labels<Side>(), side => Spikes.RemoveLabelled(bed.Name, side));
    }

    private void ShowModels(WardModels models)
    {
        List<string[]> inUse = [];
        foreach (var model in models.All.Select(shared => shared.Model))
        {
            inUse.Add([Label(model.Card.Task), model.Sha256, model.Provider.Word()]);
            modelInfo.WithLabels(inUse[^1]).Set(1);
            gpuBatches.WithLabels(Label(model.Card.Task)).Inc(model.TakeGpuBatchCount());
        }

        modelInfo.GetAllLabelValues().Where(labels => !inUse.Exists(model => model.SequenceEqual(labels))).ToList().ForEach(labels => modelInfo.RemoveLabelled(labels));
    }
}
