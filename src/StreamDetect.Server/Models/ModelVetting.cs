using StreamDetect.Detection;
using StreamDetect.Server.Beds;
using StreamDetect.Signal;

namespace StreamDetect.Server.Models;

/// <summary>What a model must pass before it replaces one that is running.</summary>
internal sealed class ModelVetting(Ward ward, InferenceProvider provider)
{
    /// <summary>Loads and tries a model, then lends it out. The borrower holds it if it wants to keep it.</summary>
    /// <exception cref="StreamDetectException">The model is refused, here or by the borrower.</exception>
    public SharedModel Vet(string path, bool isInstalled, ModelTask? task, Action<SharedModel> borrow)
    {
        var candidate = new SharedModel(Load(path), isInstalled);
        try
        {
            var card = candidate.Model.Card;
            if (task is { } needed && card.Task != needed)
            {
                throw new StreamDetectException($"it is a {card.Task.Word()} model, in the place of the {needed.Word()} model");
            }

            ModelTrial.Run(candidate.Model);
            RequireStreams(card);
            borrow(candidate);
            return candidate;
        }
        catch (StreamDetectException fault)
        {
            throw new StreamDetectException($"{path}: {fault.Message}", fault);
        }
        finally
        {
            candidate.Release();
        }
    }

    private DetectionModel Load(string path)
    {
        try
        {
            return DetectionModel.Load(path, provider);
        }
        catch (Exception fault) when (fault is not StreamDetectException)
        {
            // Whatever is wrong with a file, the ward must run on.
            throw new StreamDetectException($"{path}: {fault.Message}", fault);
        }
    }

    // No bed may lose what it has now.
    private void RequireStreams(ModelCard card)
    {
        foreach (var bed in ward.Beds)
        {
            if (bed.Session?.Analysis is { } analysis && (card.Task == ModelTask.Seizure || analysis.DetectsSpikes) && Pipeline.WhyUnusable(card, analysis.Layout) is { } why)
            {
                throw new StreamDetectException($"on bed {bed.Name}, {why}");
            }
        }
    }
}

internal static class ModelTasks
{
    public static string Word(this ModelTask task) => task.ToString().ToLowerInvariant();
}
