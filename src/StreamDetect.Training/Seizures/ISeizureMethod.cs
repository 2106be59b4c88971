using StreamDetect.Detection;
using StreamDetect.Training.Data;

namespace StreamDetect.Training.Seizures;

/// <summary>One way to make a seizure model.</summary>
internal interface ISeizureMethod
{
    /// <summary>Reads the corpus once, and keeps a bounded sample of it for any number of trainings.</summary>
    PreparedMethod Prepare(IReadOnlyList<LabelledRecording> recordings, int seed, Action<double> progress, CancellationToken cancellation);
}

/// <summary>Trains on everyone but the patients held out.</summary>
internal delegate TrainedModel TrainWithout(IReadOnlySet<string> heldOutPatients, Action<double> progress);

/// <param name="Card">The windows and the rule, before any threshold has been measured.</param>
/// <param name="Train">Makes a model for that card.</param>
internal sealed record PreparedMethod(ModelCard Card, TrainWithout Train)
{
    /// <summary>Its authors use a threshold of 0.5, so that is reported too.</summary>
    public bool HasPublishedThreshold { get; init; }
}
