using StreamDetect.Alarms;
using StreamDetect.Detection;
using StreamDetect.Server.Models;
using StreamDetect.Server.Settings;
using StreamDetect.Signal;

namespace StreamDetect.Server.Doctor;

internal sealed class ModelCheck(DaemonSettings settings)
{
    private const string Provider = $"{SettingsParser.Root}:Provider";
    private const string Replace = $"Name one seizure model and at most one spike model in {SettingsParser.Root}:Models, or leave it out for the shipped ones.";

    private readonly TaskCompletionSource<IReadOnlyList<ModelCard>> cards = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Of the models that would run. Known before they load, so that streams need not wait for a GPU.</summary>
    public Task<IReadOnlyList<ModelCard>> Cards => cards.Task;

    public IEnumerable<Finding> Run(IReadOnlyList<WardAction> standing)
    {
        var configured = settings.ModelsOrShipped;
        List<string> installed = [.. standing.Where(action => action.Subject is not null).Select(action => action.ModelSha256).OfType<string>().Select(ModelShelf.OfWard(settings).PathOf)];

        // A node fetches what it lacks when it starts.
        installed.RemoveAll(path => settings.Cluster is not null && !File.Exists(path));
        List<ModelCard?> read = [.. configured.Select(CardOf)];

        // Without a seizure model, the shipped card still tells whether a stream is sound.
        cards.TrySetResult([.. installed.Select(CardOf).Concat(read).Append(CardOf(ShippedModels.Paths[0])).OfType<ModelCard>().DistinctBy(card => card.Task)]);
        return
        [
            .. Count(read),
            .. read.Where(card => card?.Seizure is not null).Take(1).SelectMany(card => Sensitivities(card!)),
            .. configured.SelectMany(path => Try(path, isInstalled: false)).Concat(installed.SelectMany(path => Try(path, isInstalled: true))).Distinct(),
        ];
    }

    public void Abandon() => cards.TrySetResult([]);

    private static ModelCard? CardOf(string path)
    {
        try
        {
            return ModelFile.ReadCard(path);
        }
        catch (Exception fault) when (IsRefusal(fault))
        {
            // Loading it says why.
            return null;
        }
    }

    private static bool IsRefusal(Exception fault) => fault is StreamDetectException or IOException or UnauthorizedAccessException;

    private static IEnumerable<Finding> Count(List<ModelCard?> read) =>
        (read.Count(card => card?.Task == ModelTask.Seizure), read.Count(card => card?.Task == ModelTask.Spike)) is var (seizure, spike)
        && (seizure > 1 || spike > 1 || (seizure == 0 && !read.Contains(null)))
            ? [Finding.Fault(Area.Models, $"The settings name {seizure} seizure and {spike} spike models", Replace)]
            : [];

    private IEnumerable<Finding> Sensitivities(ModelCard card)
    {
        foreach (var (key, name) in settings.Beds.Select((bed, index) => ($"Beds:{index}:Sensitivity", bed.Sensitivity)).Prepend(("Sensitivity", settings.Sensitivity)))
        {
            if (name is not null && !card.Seizure!.Sensitivities.Keys.Contains(name, StringComparer.OrdinalIgnoreCase))
            {
                yield return Finding.Fault(
                    Area.Models,
                    $"The seizure model {card.Name} has no sensitivity '{name}'",
                    $"Leave {SettingsParser.Root}:{key} out{(card.Seizure.Sensitivities.Count == 0 ? "" : $", or set it to one of {string.Join(", ", card.Seizure.Sensitivities.Keys)}")}.");
            }
        }
    }

    private List<Finding> Try(string path, bool isInstalled)
    {
        List<Finding> findings = [];
        try
        {
            using var model = Load(path, findings);
            ModelTrial.Run(model);
            findings.Add(Finding.Ok(Area.Models, $"The {(isInstalled ? "installed " : "")}{model.Card.Task.Word()} model {model.Card.Name} ({path}) loads and scores simulated EEG"));
        }
        catch (Exception fault) when (IsRefusal(fault))
        {
            var why = fault.Message.Contains(path, StringComparison.Ordinal) ? fault.Message : $"{path}: {fault.Message}";
            findings.Add(isInstalled
                ? Finding.Warning(Area.Models, $"An installed model is refused, so the configured one would run: {why}", "Run `streamdetect model install` again, or `streamdetect model reset`.")
                : Finding.Fault(Area.Models, why, Replace));
        }

        return findings;
    }

    private DetectionModel Load(string path, List<Finding> findings)
    {
        try
        {
            var model = DetectionModel.Load(path, settings.Provider);
            findings.Add(Finding.Ok(Area.Gpu, DescribeChoice(model.Provider)));
            findings.AddRange(model.Warnings.Select(warning => Finding.Warning(Area.Gpu, warning, $"Install what is missing, or choose cuda, webgpu or cpu with {Provider}.")));
            return model;
        }
        catch (StreamDetectException fault) when (settings.Provider is InferenceProvider.Cuda or InferenceProvider.WebGpu)
        {
            // If the CPU refuses it too, the fault is the model's.
            var model = DetectionModel.Load(path, InferenceProvider.Cpu);
            findings.Add(Finding.Fault(Area.Gpu, fault.Message, $"Install what is missing, or set {Provider} to auto, which falls back to the CPU."));
            return model;
        }
    }

    private string DescribeChoice(InferenceProvider used) => settings.Provider != InferenceProvider.Auto
        ? $"Models run on {used.Word()}, as {Provider} says"
        : string.Join(". ", new[] { InferenceProvider.Cuda, InferenceProvider.WebGpu }.TakeWhile(better => better != used)
            .Select(better => $"Not {better.Word()}: {better.WhyAbsent() ?? "it refuses the model"}").Prepend($"Models run on {used.Word()}"));
}
