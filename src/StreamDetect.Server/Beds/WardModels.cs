using StreamDetect.Detection;
using StreamDetect.Server.Settings;
using StreamDetect.Signal;

namespace StreamDetect.Server.Beds;

/// <summary>The models that every bed shares: one for seizures, and perhaps one for spikes.</summary>
internal sealed class WardModels : IDisposable
{
    private readonly List<DetectionModel> loaded = [];

    public WardModels(DaemonSettings settings)
    {
        try
        {
            foreach (var path in settings.Models.Count > 0 ? settings.Models : ShippedModels.Paths)
            {
                loaded.Add(DetectionModel.Load(path, settings.Provider));
            }

            var seizureModels = loaded.Count(model => model.Card.Task == ModelTask.Seizure);
            if (seizureModels != 1 || loaded.Count > 2)
            {
                throw new StreamDetectException(
                    $"The daemon needs one seizure model and at most one spike model, but has {seizureModels} and {loaded.Count - seizureModels}. See {SettingsParser.Root}:Models.");
            }

            // Refuses an unknown name now, and not when the first bed connects.
            Sensitivity = settings.Sensitivity;
            Seizure.Card.Seizure!.ThresholdFor(Sensitivity);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string? Sensitivity { get; }

    public IReadOnlyList<DetectionModel> All => loaded;

    public DetectionModel Seizure => loaded.Single(model => model.Card.Task == ModelTask.Seizure);

    public DetectionModel? Spike => loaded.Find(model => model.Card.Task == ModelTask.Spike);

    public void Dispose() => loaded.ForEach(model => model.Dispose());
}
