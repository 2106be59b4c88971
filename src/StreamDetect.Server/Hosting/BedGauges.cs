using Prometheus;
using StreamDetect.Detection;
using StreamDetect.Server.Beds;
using StreamDetect.Signal;

namespace StreamDetect.Server.Hosting;

/// <summary>Each bed's state. What is not known has no series: a zero would say that there are no spikes, or no bad electrodes.</summary>
internal sealed class BedGauges(IMetricFactory metrics)
{
    private static readonly string SeizureModel = WardMetrics.Label(ModelTask.Seizure);
    private static readonly string SpikeModel = WardMetrics.Label(ModelTask.Spike);
    private static readonly (Side Side, string Label)[] Sides = [.. Enum.GetValues<Side>().Zip(WardMetrics.Labels<Side>())];

    private readonly Gauge analysing = metrics.CreateGauge("streamdetect_bed_analysing", "1 while seizure detection runs on the bed, else 0.", ["bed"]);
    private readonly Gauge expected = metrics.CreateGauge("streamdetect_bed_expected", "1 while the bed is meant to be monitored, 0 while it is vacant or in standby.", ["bed"]);
    private readonly Gauge sampleRate = metrics.CreateGauge("streamdetect_sample_rate_hertz", "The rate that the bed's stream declares.", ["bed"]);
    private readonly Gauge queueDepth = metrics.CreateGauge("streamdetect_queue_depth_chunks", "Chunks of samples that wait for a model.", ["bed", "model"]);
    private readonly Gauge badElectrodes = metrics.CreateGauge("streamdetect_bad_electrodes", "Electrodes that are faulty now.", ["bed"]);
    private readonly Gauge poorSignal = metrics.CreateGauge("streamdetect_poor_signal", "1 while the signal is analysed despite gaps or bad electrodes, else 0.", ["bed"]);
    private readonly Gauge burden = metrics.CreateGauge("streamdetect_seizure_burden_ratio", "The share of the last 5 minutes or hour spent in detected seizures.", ["bed", "over"]);
    private readonly Gauge spikesPerMinute = metrics.CreateGauge("streamdetect_spikes_per_minute", "Spikes a minute in the last 5 minutes of analysed signal.", ["bed", "side"]);
    private readonly Gauge spikeRateBasis = metrics.CreateGauge("streamdetect_spike_rate_basis_seconds", "The analysed signal that the spike rates rest on.", ["bed"]);

    public void Show(Bed bed) => Show(bed.Name, bed);

    public void Remove(string name) => Show(name, bed: null);

    private static double? OneIf(bool? holds) => holds is { } known ? (known ? 1 : 0) : null;

    private static void Set(Gauge gauge, double? value, params string[] labels)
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

    private void Show(string name, Bed? bed)
    {
        var (session, share, rate) = (bed?.Session, bed?.Burden, bed?.SpikeRate);
        var (analysis, receiving) = (session?.Analysis, session is { IsReceiving: true } ? session : null);
        Set(analysing, OneIf(bed is null ? null : bed.Status.State == V1.BedState.Analysing), name);
        Set(expected, OneIf(bed?.Record.IsMonitored), name);
        Set(sampleRate, analysis?.Layout.RateHz, name);
        Set(queueDepth, analysis?.WaitingChunks, name, SeizureModel);
        Set(queueDepth, analysis?.Spikes is { Run: not null } lane ? lane.WaitingChunks : null, name, SpikeModel);
        Set(badElectrodes, receiving?.BadElectrodes.Count, name);
        Set(poorSignal, OneIf(receiving is null ? null : receiving.PoorSignal is not null), name);
        Set(burden, share?.ShareOf5Minutes, name, "5m");
        Set(burden, share?.ShareOfHour, name, "1h");
        Set(spikeRateBasis, rate?.Basis.TotalSeconds, name);
        foreach (var (side, label) in Sides)
        {
            Set(spikesPerMinute, rate?.PerMinuteOn(side), name, label);
        }
    }
}
