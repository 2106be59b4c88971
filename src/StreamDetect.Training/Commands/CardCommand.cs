using System.CommandLine;
using Onnx;
using StreamDetect.CommandLine;
using StreamDetect.Detection;
using StreamDetect.Recordings;
using StreamDetect.Recordings.Text;
using StreamDetect.Signal;

namespace StreamDetect.Training.Commands;

internal static class CardCommand
{
    public static Command Create()
    {
        var graph = new Argument<string>("MODEL") { Description = "An ONNX file, with its weights inside. A card that it has is replaced." };
        var card = new Option<string>("--card") { Description = "The card, as JSON.", HelpName = "FILE", Required = true };
        var command = new Command("card", "Puts a card on your own ONNX model, and checks that it runs.") { graph, card };
        var output = new ModelOutputOptions(command);
        command.SetAction(call =>
        {
            var (source, destination) = (call.GetRequiredValue(graph), output.Read(call));
            var given = ReadCard(call.GetRequiredValue(card));
            var completed = destination.Complete(given, []);
            completed = completed with { TrainingData = [.. given.TrainingData.Union(completed.TrainingData)], Limits = [.. completed.Limits.Distinct()] };
            var model = new TrainedModel(ReadGraph(source));
            Try(model, completed, source);
            model.Write(completed, destination.Path);
            Terminal.Note($"Wrote {destination.Path}. It loads, and gives scores on simulated EEG.");
        });
        return command;
    }

    private static ModelCard ReadCard(string path)
    {
        try
        {
            using var file = File.Exists(path) ? File.OpenRead(path) : throw new StreamDetectException("there is no such card file");
            return ModelCard.FromJson(TypedJson.Read(file));
        }
        catch (Exception fault) when (Dataset.IsFileFault(fault))
        {
            throw new StreamDetectException($"{path}: {fault.Message}", fault);
        }
    }

    private static ModelProto ReadGraph(string path)
    {
        var model = ModelFile.ReadGraph(path);
        return model.Graph.Initializer.Any(weights => weights.DataLocation == TensorProto.Types.DataLocation.External)
            ? throw new StreamDetectException($"{path}: its weights are in other files, and a model must be one file. Export it without external data.")
            : model;
    }

    // Before anything is written: the output may be a file that a daemon is watching.
    private static void Try(TrainedModel model, ModelCard card, string source)
    {
        try
        {
            using var loaded = model.Load(card);
            ModelTrial.Run(loaded);
        }
        catch (StreamDetectException fault)
        {
            // A fault at loading wraps its cause in the name of a passing file.
            var cause = fault.Message.StartsWith(Path.GetTempPath(), StringComparison.Ordinal) ? fault.InnerException ?? fault : fault;
            throw new StreamDetectException($"{source} does not run with this card, and nothing is written: {cause.Message.ReplaceLineEndings(" ").Trim()}", fault);
        }
    }
}
