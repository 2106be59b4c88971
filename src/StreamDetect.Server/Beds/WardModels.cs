using StreamDetect.Detection;
using StreamDetect.Server.Models;
using StreamDetect.Server.Settings;
using StreamDetect.Signal;

namespace StreamDetect.Server.Beds;

/// <summary>What one bed should run now.</summary>
/// <param name="IsOwn">The seizure model is the bed's own, and not the ward's.</param>
internal readonly record struct BedModels(SharedModel Seizure, SharedModel? Spike, string? Sensitivity, bool IsOwn)
{
    public SharedModel? For(ModelTask task) => task == ModelTask.Seizure ? Seizure : Spike;
}

/// <summary>The models that the beds run, and at which sensitivity. A bed's seizure model always has the bed's sensitivity.</summary>
internal sealed class WardModels : IDisposable
{
    private readonly Lock gate = new();
    private readonly List<SharedModel> running = [];
    private readonly Dictionary<string, SharedModel> own = [];
    private readonly Dictionary<string, string> chosen = [];
    private readonly Dictionary<string, string> configured;
    private readonly string? wardSensitivity;
    private bool isDisposed;

    public WardModels(DaemonSettings settings)
    {
        (wardSensitivity, Patients) = (settings.Sensitivity, new PatientShelf(settings.FilesDirectory, settings.Provider));
        configured = settings.Beds.Where(bed => bed.Sensitivity is not null).ToDictionary(bed => bed.Name, bed => bed.Sensitivity!);
        try
        {
            foreach (var path in settings.ModelsOrShipped)
            {
                var file = new WatchedFile(path);
                running.Add(new SharedModel(DetectionModel.Load(path, settings.Provider), path, isInstalled: false));
                Files[running[^1].Model.Card.Task] = file;
            }

            var seizureModels = running.Count(shared => shared.Model.Card.Task == ModelTask.Seizure);
            if (seizureModels != 1 || running.Count > 2)
            {
                throw new StreamDetectException(
                    $"The daemon needs one seizure model and at most one spike model, but has {seizureModels} and {running.Count - seizureModels}. See {SettingsParser.Root}:Models.");
            }

            // Refuses an unknown name now, and not when the first bed connects.
            RequireSensitivities(Running(ModelTask.Seizure)!.Model.Card);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The configured files.</summary>
    public Dictionary<ModelTask, WatchedFile> Files { get; } = [];

    public PatientShelf Patients { get; }

    /// <summary>The ward's, without the beds' own.</summary>
    public IReadOnlyList<SharedModel> All
    {
        get
        {
            using var held = gate.EnterScope();
            return [.. running.OrderBy(shared => shared.Model.Card.Task)];
        }
    }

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
        var its = own.GetValueOrDefault(bed);
        return new(its ?? Running(ModelTask.Seizure)!, Running(ModelTask.Spike), chosen.GetValueOrDefault(bed) ?? ConfiguredFor(bed), its is not null);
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

    /// <summary>Refuses a model that lacks the sensitivity that the settings give the bed.</summary>
    public void RequireConfiguredSensitivity(string bed, ModelCard card) => card.Seizure!.ThresholdFor(ConfiguredFor(bed));

    /// <summary>Gives a bed its own seizure model, or with null the ward's. Returns the bed's chosen sensitivity, which lapses if that model lacks it.</summary>
    public string? Assign(string bed, SharedModel? next)
    {
        SharedModel? old;
        string? sensitivity;
        lock (gate)
        {
            own.Remove(bed, out old);
            if (next is not null)
            {
                own[bed] = next.Hold();
            }

            sensitivity = chosen.GetValueOrDefault(bed);
            sensitivity = Choose(bed, Of(bed).Seizure.HasSensitivity(sensitivity) ? sensitivity : null);
        }

        old?.Release();
        return sensitivity;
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
            running.Concat(own.Values).ToList().ForEach(shared => shared.Release());
            Patients.KeepLoaded([]);
        }
    }

    private string? ConfiguredFor(string bed) => configured.GetValueOrDefault(bed) ?? wardSensitivity;

    private void RequireSensitivities(ModelCard? card)
    {
        card?.Seizure?.ThresholdFor(wardSensitivity);
        foreach (var (bed, sensitivity) in configured.Concat(chosen.Where(choice => !own.ContainsKey(choice.Key))))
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
