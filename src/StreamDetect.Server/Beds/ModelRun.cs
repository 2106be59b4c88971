using Prometheus;
using StreamDetect.Alarms;
using StreamDetect.Detection;
using StreamDetect.Server.Clips;
using StreamDetect.Server.Display;
using StreamDetect.Server.Hosting;
using StreamDetect.Signal;

namespace StreamDetect.Server.Beds;

/// <summary>One model on one stream: feeds the pipeline, passes on what it finds, and starts it afresh if it fails.</summary>
internal sealed class ModelRun : IDetectionListener, IDisposable
{
    public const string TooFewChannels = "Too few channels are usable: the others are flat, railed or not numbers. Check the electrodes.";

    private readonly string bed;
    private readonly SharedModel held;
    private readonly DetectionModel model;
    private readonly SignalLayout layout;
    private readonly ClipRecorder clips;
    private readonly StreamView view;
    private readonly WardServices ward;
    private readonly Counter.Child windows;
    private readonly Histogram.Child latency;
    private readonly SpikeRelay? spikes;
    private Pipeline? pipeline;
    private Chunk current;
    private string? sensitivity;
    private bool hasStarted;
    private volatile string? problem;
    private volatile bool hasScored;

    /// <summary>Takes over the caller's hold on the model.</summary>
    public ModelRun(string bed, SharedModel held, SignalLayout layout, ClipRecorder clips, StreamView view, WardServices ward)
    {
        (this.bed, this.held, model, this.layout, this.clips, this.view, this.ward) = (bed, held, held.Model, layout, clips, view, ward);
        windows = ward.Metrics.Windows.WithLabels(bed, WardMetrics.Label(model.Card.Task));
        latency = ward.Metrics.Latency.WithLabels(WardMetrics.Label(model.Card.Task));
        spikes = model.Card.Task == ModelTask.Spike ? new SpikeRelay(bed, model.Card.Input, ward) : null;
        pipeline = NewPipeline();
        (Channels, Warnings, LastWindow) = (pipeline.Channels, pipeline.Warnings, new Since(ward.Clock));
    }

    public DetectionModel Model => model;

    /// <summary>While the model that this one replaces still speaks for the bed.</summary>
    public bool IsMuted { get; set; }

    public IReadOnlyList<string> Channels { get; }

    public IReadOnlyList<string> Warnings { get; }

    public Since LastWindow { get; }

    /// <summary>Why the latest window has no score.</summary>
    public string? Problem => problem;

    public bool HasScored => hasScored;

    public bool IsStarved => LastWindow.Exceeds(TimeSpan.FromSeconds(model.Card.Input.WindowSeconds + model.Card.Input.HopSeconds + 10));

    public void Analyse(in Chunk chunk, string? wantedSensitivity)
    {
        current = chunk;
        try
        {
            if (chunk.IsEndOfRun)
            {
                pipeline?.Finish();
                return;
            }

            if (chunk.FollowsGap || pipeline is null || !hasStarted)
            {
                (pipeline ??= NewPipeline()).Restart(chunk.Start);
                hasStarted = true;
            }

            // A model on its way out may lack a name that its successor has.
            if (wantedSensitivity != sensitivity && held.HasSensitivity(wantedSensitivity))
            {
                pipeline.SetSensitivity(sensitivity = wantedSensitivity);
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
        if (current.IsCovered)
        {
            return;
        }

        if (IsMuted)
        {
            hasScored |= !float.IsNaN(window.Score);
            problem = hasScored ? null : problem;
            spikes?.SkipTo(window.End);
            return;
        }

        view.Scored(model.Card, window);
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

        problem = null;
        windows.Inc();
        latency.Observe(ward.Clock.GetElapsedTime(current.ReceivedAt).TotalSeconds);
        spikes?.WindowScored(window.End);
        if (isSeizureModel)
        {
            ward.Desk.Analysed(bed, TimeSpan.FromSeconds(model.Card.Input.HopSeconds));
        }

        // Last, so that a bed that is seen analysing has its burden and its count of windows.
        hasScored = true;
    }

    public void OnDetection(SeizureDetection detection)
    {
        if (IsMuted || current.IsCovered)
        {
            return;
        }

        var onsetAt = WallTimeOf(detection.Start);
        var alarmId = ward.Desk.SeizureDetected(bed, detection, onsetAt, model.Sha256);
        clips.SeizureDetected(alarmId, detection, onsetAt, model.Card.Seizure!.ThresholdFor(sensitivity));
        view.Detected(detection);
        ward.Markers?.Of(bed)?.SeizureDetected(alarmId, detection);
    }

    public void OnSpike(Spike spike)
    {
        if (!IsMuted)
        {
            spikes?.Found(spike, WallTimeOf(spike.Time));
            view.Found(spike);
            ward.Markers?.Of(bed)?.SpikeFound(spike);
        }
    }

    public void Dispose() => held.Release();

    private Pipeline NewPipeline() => new(model, layout, this, sensitivity);

    // Counted back from the latest arrival, since a sender's stamps may be on any clock.
    private DateTimeOffset WallTimeOf(TimeSpan sampleTime) =>
        ward.Clock.GetUtcNow() - ward.Clock.GetElapsedTime(current.ReceivedAt) - (current.End - sampleTime);

    private void Fail(string why)
    {
        if (!IsMuted)
        {
            // Reported here too, because in a fast replay the fault can be over before the watchdog looks.
            ward.Desk.Report(bed, AlarmKind.NotAnalysed, problem = why);
        }
        else if (problem is null)
        {
            ward.Log.BedWarning(bed, $"the old model runs on for now. {problem = why}");
        }
    }
}
