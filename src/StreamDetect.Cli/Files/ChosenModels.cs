using StreamDetect.Detection;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Files;

/// <summary>The models that one call of detect needs. A spike model is loaded only when its results have somewhere to go.</summary>
internal sealed class ChosenModels : IDisposable
{
    public ChosenModels(IReadOnlyList<string> named, bool wantsSpikes, InferenceProvider provider, string? sensitivity)
    {
        var paths = named.Count > 0 ? named.Distinct() : ShippedModels.Paths.Take(wantsSpikes ? 2 : 1);
        var byTask = paths.ToLookup(path => named.Count > 0 ? ModelFile.ReadCard(path).Task : path == ShippedModels.Paths[0] ? ModelTask.Seizure : ModelTask.Spike);
        if (wantsSpikes && !byTask.Contains(ModelTask.Spike))
        {
            throw new StreamDetectException("--spikes needs a spike model, and --model names none.");
        }

        if (!byTask.Contains(ModelTask.Seizure))
        {
            Warnings.Add(wantsSpikes
                ? "--model names no seizure model, so the rows in --output do not mean that there was no seizure."
                : throw new StreamDetectException("--model names only a spike model, which needs --spikes PATH for its results."));
        }

        if (!wantsSpikes)
        {
            Warnings.AddRange(byTask[ModelTask.Spike].Select(path => $"{path}: a spike model runs only with --spikes PATH."));
        }

        try
        {
            foreach (var path in byTask[ModelTask.Seizure].Concat(wantsSpikes ? byTask[ModelTask.Spike] : []))
            {
                Models.Add(StagedModel.Load(path, provider));

                // A wrong name fails once here, and not once for every recording.
                _ = Models[^1].Model.Card.Seizure?.ThresholdFor(sensitivity);
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public List<StagedModel> Models { get; } = [];

    public List<string> Warnings { get; } = [];

    public void Dispose() => Models.ForEach(model => model.Dispose());
}
