using System.Text.Json;
using Prometheus;
using StreamDetect.Alarms;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Server.Api;
using StreamDetect.Server.Beds;

namespace StreamDetect.Server.Hosting;

internal sealed class WardMetrics
{
    private readonly Counter alarms;

    public WardMetrics(AlarmFeed feed, Stations stations, WardModels models)
    {
        var metrics = Metrics.WithCustomRegistry(Registry);
        Samples = metrics.CreateCounter("streamdetect_samples_total", "Samples received. One sample holds every channel.", "bed");
        Gaps = metrics.CreateCounter("streamdetect_gaps_total", "Breaks in a stream's time stamps.", "bed");
        Windows = metrics.CreateCounter("streamdetect_windows_total", "Windows scored.", "bed", "model");
        Spikes = metrics.CreateCounter("streamdetect_spikes_total", "Spikes detected.", "bed");
        Analysing = metrics.CreateGauge("streamdetect_bed_analysing", "1 while seizure detection runs on the bed, else 0.", "bed");
        alarms = metrics.CreateCounter("streamdetect_alarms_total", "Alarms raised.", "bed", "kind");

        var watching = metrics.CreateGauge("streamdetect_stations", "Clients that are watching alarms.");
        Registry.AddBeforeCollectCallback(() => watching.Set(stations.Count));

        var loaded = metrics.CreateGauge("streamdetect_model_info", "The models in use.", "model", "sha256", "provider");
        foreach (var model in models.All)
        {
            loaded.WithLabels(Label(model.Card.Task), model.Sha256, model.Provider.ToString().ToLowerInvariant()).Set(1);
        }

        feed.Published += entry =>
        {
            if (entry.Update.Change == AlarmChange.Raised)
            {
                alarms.WithLabels(entry.Alarm.Bed, Label(entry.Alarm.Kind)).Inc();
            }
        };
    }

    public CollectorRegistry Registry { get; } = Metrics.NewCustomRegistry();

    public Counter Samples { get; }

    public Counter Gaps { get; }

    public Counter Windows { get; }

    public Counter Spikes { get; }

    public Gauge Analysing { get; }

    public static string Label(Enum value) => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());

    /// <summary>Shows the bed's alarm counters at 0, since Prometheus cannot see an increase in a series that is new.</summary>
    public void AddBed(string bed)
    {
        foreach (var kind in Enum.GetValues<AlarmKind>().Where(kind => kind != AlarmKind.JournalNotStoring))
        {
            alarms.WithLabels(bed, Label(kind)).Publish();
        }
    }
}
