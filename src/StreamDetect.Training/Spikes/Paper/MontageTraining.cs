using Onnx;
using StreamDetect.CommandLine;
using StreamDetect.Detection;
using StreamDetect.Detection.Scoring;
using StreamDetect.Signal;
using StreamDetect.Training.Torch;

namespace StreamDetect.Training.Spikes;

/// <summary>The published way: one network on a fixed montage, at a threshold of one half. Other patients choose its epoch and test it.</summary>
internal sealed class MontageTraining(SpikeSettings settings, Checkpoint checkpoint, CancellationToken cancellation)
{
    private const string Title = "The model";

    private static readonly SpikeRule Rule = new() { Threshold = 0.5, SeparationSeconds = 0.3 };

    public (ModelProto Graph, ModelCard Card) Run(IReadOnlyList<Patient> patients, ModelCard card)
    {
        var heldParts = settings.Keep == KeptWeights.Best ? 2 : 1;
        var marked = patients.Count(patient => patient.HasMarks);
        if (marked <= heldParts)
        {
            throw new StreamDetectException($"Training on a fixed montage needs {heldParts + 1} patients with ied marks, and the data has {marked}.");
        }

        var parts = Patient.Deal(patients, Math.Max(settings.Folds, heldParts + 1), new Random(settings.Seed));
        var trainer = new SpikeTrainer(settings, RecordingsOf(parts[heldParts..]), RecordingsOf(parts[1..heldParts]));
        TorchRuntime.Start(settings.Threads, settings.Seed);
        using var network = new ScNetwork(settings.Shape);
        network.FavourTheMiddle();
        var slot = checkpoint.Next(Title);
        Terminal.Note($"{Title}: kept epoch {Terminal.WithProgress(Title, progress => trainer.Train(network, progress, slot, cancellation))}.");

        var graph = ScGraph.Export(network, wholeWindow: true);
        card = card with { Spike = Rule };
        return (graph, card with { Results = [.. Test(graph, card, parts[0])] });
    }

    private static SpikeRecording[] RecordingsOf(Patient[][] parts) => [.. parts.SelectMany(part => part).SelectMany(patient => patient.Recordings)];

    private IEnumerable<MeasuredResult> Test(ModelProto graph, ModelCard card, Patient[] patients)
    {
        using var model = new TrainedModel(graph).Load(card);
        var tally = Tally.Sum(patients.SelectMany(patient => patient.Files).Select(file => ScoredFile.Run(model, file, cancellation).At(Rule.Threshold)));
        var method = $"patients left out of training ({patients.Length}): {tally.TruePositives} of {tally.References} marks found within 0.25 s, {tally.FalsePositives} false in {tally.Seconds / 60:0.#} min";
        return tally.F1 is { } f1 ? [new MeasuredResult("discharge F1", Math.Round(f1, 3), method)] : [];
    }
}
