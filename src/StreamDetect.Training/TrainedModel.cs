using Onnx;
using StreamDetect.Detection;

namespace StreamDetect.Training;

internal sealed record TrainedModel(ModelProto Graph, RocketEnsemble? Ensemble = null)
{
    /// <summary>Each channel's share, for a model of a fixed montage.</summary>
    public IReadOnlyList<(string Channel, double Share)> Relevance { get; init; } = [];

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
