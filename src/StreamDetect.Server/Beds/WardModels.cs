using StreamDetect.Detection;
using StreamDetect.Server.Models;
using StreamDetect.Server.Settings;
using StreamDetect.Signal;

namespace StreamDetect.Server.Beds;

/// <summary>What one bed should run now.</summary>
internal readonly record struct BedModels(SharedModel Seizure, SharedModel? Spike, string? Sensitivity)
{
    public SharedModel? For(ModelTask task) => task == ModelTask.Seizure ? Seizure : Spike;
}

/// <summary>The models that the beds run, and at which sensitivity. The seizure model always has every sensitivity that is in use.</summary>
internal sealed class WardModels : IDisposable
{
    private readonly Lock gate = new();
    private readonly List<SharedModel> running = [];
    private readonly Dictionary<string, string> chosen = [];
    private readonly Dictionary<string, string> configured;
    private readonly string? wardSensitivity;
    private bool isDisposed;

    public WardModels(DaemonSettings settings)
    {
        wardSensitivity = settings.Sensitivity;
        configured = settings.Beds.Where(bed => bed.Sensitivity is not null).ToDictionary(bed => bed.Name, bed => bed.Sensitivity!);
        try
        {
            foreach (var path in settings.Models.Count > 0 ? settings.Models : ShippedModels.Paths)
            {
                var file = new WatchedFile(path);
                running.Add(new SharedModel(DetectionModel.Load(path, settings.Provider), isInstalled: false));
                Files[running[^1].Model.Card.Task] = file;
            }

            var seizureModels = running.Count(shared => shared.Model.Card.Task == ModelTask.Seizure);
            if (seizureModels != 1 || running.Count > 2)
            {
                throw new StreamDetectException(
                    $"The daemon needs one seizure model and at most one spike model, but has {seizureModels} and {running.Count - seizureModels}. See {SettingsParser.Root}:Models.");
            }

            // Refuses an unknown name now, and not when the first bed connects.
            RequireSensitivities(Seizure.Card);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The configured files.</summary>
    public Dictionary<ModelTask, WatchedFile> Files { get; } = [];

    public IReadOnlyList<SharedModel> All
    {
        get
        {
            using var held = gate.EnterScope();
            return [.. running.OrderBy(shared => shared.Model.Card.Task)];
        }
    }

    /// <summary>For its card. To run a model, <see cref="Hold"/> it.</summary>
    public DetectionModel Seizure => Running(ModelTask.Seizure)!.Model;

    public SharedModel? Running(ModelTask task)
    {
        using var held = gate.EnterScope();
        foreach (var shared in running)
        {
            if (shared.Model.Card.Task == task)
            {
                return shared;
            }
        }

        return null;
    }

    public BedModels Of(string bed)
    {
        using var held = gate.EnterScope();
        return new(Running(ModelTask.Seizure)!, Running(ModelTask.Spike), chosen.GetValueOrDefault(bed) ?? configured.GetValueOrDefault(bed) ?? wardSensitivity);
    }

    /// <summary>The bed's model, which stays loaded until it is released.</summary>
    public SharedModel? Hold(string bed, ModelTask task)
    {
        using var held = gate.EnterScope();
        return Of(bed).For(task)?.Hold();
    }

    /// <summary>Sets a bed's sensitivity, and returns it as the card spells it. Null goes back to the configured one.</summary>
    public string? Choose(string bed, string? sensitivity)
    {
        using var held = gate.EnterScope();
        if (sensitivity is null)
        {
            chosen.Remove(bed);
            return null;
        }

        var seizure = Of(bed).Seizure;
        seizure.Model.Card.Seizure!.ThresholdFor(sensitivity);
        return chosen[bed] = seizure.NameOf(sensitivity)!;
    }

    /// <summary>Each bed changes over with its next samples.</summary>
    public void Swap(ModelTask task, SharedModel? next)
    {
        SharedModel? old;
        lock (gate)
        {
            RequireSensitivities(next?.Model.Card);
            old = Running(task);
            running.RemoveAll(shared => shared == old);
            running.AddRange(next is null ? [] : [next.Hold()]);
        }

        old?.Release();
    }

    public void Dispose()
    {
        if (!Interlocked.Exchange(ref isDisposed, true))
        {
            running.ForEach(shared => shared.Release());
        }
    }

    private void RequireSensitivities(ModelCard? card)
    {
        card?.Seizure?.ThresholdFor(wardSensitivity);
        foreach (var (bed, sensitivity) in configured.Concat(chosen))
        {
            try
            {
                card?.Seizure?.ThresholdFor(sensitivity);
            }
            catch (StreamDetectException fault)
            {
                throw new StreamDetectException($"for bed {bed}, {fault.Message}", fault);
            }
        }
    }
}
