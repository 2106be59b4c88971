using Prometheus;
using StreamDetect.Alarms;
using StreamDetect.Detection;
using StreamDetect.Server.Clips;
using StreamDetect.Server.Hosting;
using StreamDetect.Signal;

namespace StreamDetect.Server.Beds;

/// <summary>One model on one stream: feeds the pipeline, passes on what it finds, and starts it afresh if it fails.</summary>
internal sealed class ModelRun : IDetectionListener
{
    private const string TooFewChannels = "Too few channels are usable: the others are flat, railed or not numbers. Check the electrodes.";

    private readonly string bed;
    private readonly DetectionModel model;
    private readonly SignalLayout layout;
    private readonly ClipRecorder clips;
    private readonly WardServices ward;
    private readonly Counter.Child windows;
    private readonly SpikeRelay? spikes;
    private Pipeline? pipeline;
    private Chunk current;
    private volatile string? problem;
    private volatile bool hasScored;

    public ModelRun(string bed, DetectionModel model, SignalLayout layout, ClipRecorder clips, WardServices ward)
    {
        (this.bed, this.model, this.layout, this.clips, this.ward) = (bed, model, layout, clips, ward);
        windows = ward.Metrics.Windows.WithLabels(bed, WardMetrics.Label(model.Card.Task));
        spikes = model.Card.Task == ModelTask.Spike ? new SpikeRelay(bed, model.Card.Input, ward) : null;
        pipeline = NewPipeline();
        (Channels, Warnings, LastWindow) = (pipeline.Channels, pipeline.Warnings, new Since(ward.Clock));
    }

    public IReadOnlyList<string> Channels { get; }

    public IReadOnlyList<string> Warnings { get; }

    public Since LastWindow { get; }

    /// <summary>Why the latest window has no score.</summary>
    public string? Problem => problem;

    public bool HasScored => hasScored;

    public void Analyse(in Chunk chunk)
    {
        current = chunk;
        try
        {
            if (chunk.IsEndOfRun)
            {
                pipeline?.Finish();
                return;
            }

            if (chunk.FollowsGap || pipeline is null)
            {
                (pipeline ??= NewPipeline()).Restart(chunk.Start);
            }

            pipeline.Push(chunk.Frames);
        }
        catch (Exception fault)
        {
            pipeline = null;
            Fail($"The model {model.Card.Name} failed: {fault.Message}");
        }
    }

    public void OnWindow(in WindowScore window)
    {
        LastWindow.Start();
        var isSeizureModel = model.Card.Task == ModelTask.Seizure;
        if (isSeizureModel)
        {
            clips.Scored(window, Channels);
        }

        if (float.IsNaN(window.Score))
        {
            if (isSeizureModel)
            {
                Fail(TooFewChannels);
            }

            return;
        }

        (problem, hasScored) = (null, true);
        windows.Inc();
        spikes?.WindowScored(window.End);
        if (isSeizureModel)
        {
            ward.Desk.Analysed(bed, TimeSpan.FromSeconds(model.Card.Input.HopSeconds));
        }
    }

    public void OnDetection(SeizureDetection detection)
    {
        var onsetAt = WallTimeOf(detection.Start);
        clips.SeizureDetected(ward.Desk.SeizureDetected(bed, detection, onsetAt, model.Sha256), detection, onsetAt);
    }

    public void OnSpike(Spike spike) => spikes?.Found(spike, WallTimeOf(spike.Time));

    private Pipeline NewPipeline() => new(model, layout, this, ward.Models.Sensitivity);

    // Counted back from the latest arrival, since a sender's stamps may be on any clock.
    private DateTimeOffset WallTimeOf(TimeSpan sampleTime) =>
        ward.Clock.GetUtcNow() - ward.Clock.GetElapsedTime(current.ReceivedAt) - (current.End - sampleTime);

    // Reported here too, because in a fast replay the fault can be over before the watchdog looks.
    private void Fail(string why) => ward.Desk.Report(bed, AlarmKind.NotAnalysed, problem = why);
}
