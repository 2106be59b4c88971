using StreamDetect.Detection;
using StreamDetect.Signal;
using StreamDetect.Training.Evaluation;

namespace StreamDetect.Training.Patients;

/// <summary>A seizure model with the card that it runs by.</summary>
internal sealed record CardedModel(TrainedModel Trained, ModelCard Card)
{
    public static CardedModel Shipped() => Read(ShippedModels.Paths[0]);

    public static CardedModel Read(string path) => ModelFile.ReadCard(path) is { Task: ModelTask.Seizure } card
        ? new(new TrainedModel(ModelFile.ReadGraph(path)), card)
        : throw new StreamDetectException($"{path}: it is a spike model, and a seizure model is needed.");

    public DetectionModel Load() => Trained.Load(Card);

    /// <summary>Reports every window, so that its scores can be counted at any threshold.</summary>
    public DetectionModel LoadForSweeping() => Trained.Load(PatientSweep.WithoutThreshold(Card));
}
