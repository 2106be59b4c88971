using StreamDetect.Detection;
using StreamDetect.Server.Beds;
using StreamDetect.Signal;

namespace StreamDetect.Server.Models;

/// <summary>What a model must pass before it replaces one that is running.</summary>
internal sealed class ModelVetting(Ward ward, WardModels models, InferenceProvider provider)
{
    /// <summary>Loads and tries a model, then lends it out. The borrower holds it if it wants to keep it.</summary>
    /// <exception cref="StreamDetectException">The model is refused, here or by the borrower.</exception>
    public static SharedModel VetAlone(string path, InferenceProvider provider, bool isInstalled, ModelTask? task, Action<SharedModel> borrow)
    {
        var candidate = new SharedModel(Load(path, provider), path, isInstalled);
        try
        {
            var card = candidate.Model.Card;
            if (task is { } needed && card.Task != needed)
            {
                throw new StreamDetectException($"it is a {card.Task.Word()} model, in the place of the {needed.Word()} model");
            }

            ModelTrial.Run(candidate.Model);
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

    /// <summary>As <see cref="VetAlone"/>, for a model that the whole ward is to run.</summary>
    public SharedModel Vet(string path, bool isInstalled, ModelTask? task, Action<SharedModel> borrow) => VetAlone(path, provider, isInstalled, task, candidate =>
    {
        if (isInstalled && candidate.Model.Card.AdmissionId is { } admission)
        {
            throw new StreamDetectException($"it was trained for the one patient of admission {admission}. Assign it to that bed instead");
        }

        RequireStreams(candidate.Model.Card);
        borrow(candidate);
    });

    private static DetectionModel Load(string path, InferenceProvider provider)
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
            if (bed.Session?.Analysis is { } analysis && (card.Task == ModelTask.Seizure ? !models.Of(bed.Name).IsOwn : analysis.DetectsSpikes)
                && Pipeline.WhyUnusable(card, analysis.Layout) is { } why)
            {
                throw new StreamDetectException($"on bed {bed.Name}, {why}");
            }
        }
    }
}
