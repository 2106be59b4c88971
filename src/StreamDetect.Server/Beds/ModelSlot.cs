using StreamDetect.Detection;
using StreamDetect.Server.Clips;
using StreamDetect.Server.Display;
using StreamDetect.Server.Hosting;
using StreamDetect.Signal;

namespace StreamDetect.Server.Beds;

/// <summary>Runs the bed's model for one task, whichever that is. At a swap the old model speaks until the new one has a score.</summary>
internal sealed class ModelSlot
{
    private readonly string bed;
    private readonly ModelTask task;
    private readonly SignalLayout layout;
    private readonly ClipRecorder clips;
    private readonly StreamView view;
    private readonly WardServices ward;
    private SharedModel? wanted;
    private ModelRun? successor;
    private volatile ModelRun? run;

    public ModelSlot(string bed, ModelTask task, SignalLayout layout, ClipRecorder clips, StreamView view, WardServices ward)
    {
        (this.bed, this.task, this.layout, this.clips, this.view, this.ward) = (bed, task, layout, clips, view, ward);
        Follow();
    }

    /// <summary>Null when there is no model that can run on the stream.</summary>
    public ModelRun? Run => run;

    public void Analyse(in Chunk chunk)
    {
        var models = ward.Models.Of(bed);
        if (models.For(task) != wanted)
        {
            Follow();
        }

        var sensitivity = task == ModelTask.Seizure ? models.Sensitivity : null;
        run?.Analyse(chunk, sensitivity);
        successor?.Analyse(chunk, sensitivity);
        if (successor is { HasScored: true })
        {
            HandOver();
        }
    }

    /// <summary>After a time without analysis, no model is speaking, so a new one takes over at once.</summary>
    public void Resume()
    {
        if (ward.Models.Of(bed).For(task) != wanted)
        {
            Follow();
        }

        if (successor is not null)
        {
            HandOver();
        }
    }

    /// <summary>The stream is over, so its models may be unloaded.</summary>
    public void Release()
    {
        run?.Dispose();
        successor?.Dispose();
    }

    private void Follow()
    {
        successor?.Dispose();
        wanted = ward.Models.Hold(bed, task);
        successor = wanted is null ? null : Open(wanted);

        // Rather the old seizure model than none.
        if (run is null || (successor is null && task == ModelTask.Spike))
        {
            HandOver();
        }
    }

    private ModelRun? Open(SharedModel held)
    {
        if (Pipeline.WhyUnusable(held.Model.Card, layout) is { } why)
        {
            held.Release();
            ward.Log.BedWarning(bed, task == ModelTask.Spike ? $"spikes are not detected: {why}" : why);
            return null;
        }

        var opened = new ModelRun(bed, held, layout, clips, view, ward) { IsMuted = true };
        foreach (var warning in opened.Warnings)
        {
            ward.Log.BedWarning(bed, warning);
        }

        return opened;
    }

    private void HandOver()
    {
        run?.Dispose();
        successor?.IsMuted = false;
        (run, successor) = (successor, null);
        if (run is null && task == ModelTask.Spike)
        {
            ward.Desk.RetireSpikes(bed);
        }
    }
}
