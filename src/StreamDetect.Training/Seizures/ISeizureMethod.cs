using Onnx;
using StreamDetect.Detection;
using StreamDetect.Training.Data;

namespace StreamDetect.Training.Seizures;

/// <summary>One way to make a seizure model.</summary>
internal interface ISeizureMethod
{
    /// <summary>The card before training: the windows and the rule, without measured thresholds.</summary>
    ModelCard Card { get; }

    TrainedModel Train(IReadOnlyList<LabelledRecording> recordings, int seed, Action<double> progress, CancellationToken cancellation);
}

internal sealed record TrainedModel(ModelProto Graph, RocketEnsemble? Ensemble = null)
{
    public void Write(ModelCard card, string path) => ModelFile.Write(Graph, card, path, Ensemble);

    /// <summary>Loads it from a file, so that what is measured is what a ward would run.</summary>
    public DetectionModel Load(ModelCard card)
    {
        var folder = Directory.CreateTempSubdirectory("streamdetect-train-");
        try
        {
            var path = Path.Combine(folder.FullName, "model.onnx");
            Write(card, path);
            return DetectionModel.Load(path, InferenceProvider.Cpu);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
