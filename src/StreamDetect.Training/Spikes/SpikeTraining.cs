using Onnx;
using StreamDetect.CommandLine;
using StreamDetect.Detection;
using StreamDetect.Detection.Scoring;
using StreamDetect.Signal;
using StreamDetect.Training.Data;
using StreamDetect.Training.Torch;

namespace StreamDetect.Training.Spikes;

/// <summary>Cross-validates the recipe by patient, which gives the threshold and the results, and then trains the model itself.</summary>
internal sealed class SpikeTraining(SpikeSettings settings, Checkpoint checkpoint, CancellationToken cancellation)
{
    /// <summary>One in this many of a model's patients chooses its epoch.</summary>
    private const int ValidationParts = 6;

    // Apart from each other, and from the small seeds of the demo and the tests.
    private const int FirstTrainingSeed = 1_000_000;
    private const int FirstTestSeed = 2_000_000;
    private const int FirstSleeperSeed = 3_000_000;

    public (ModelProto Graph, ModelCard Card) Run(IReadOnlyList<Patient> patients, ModelCard card)
    {
        var (marked, needed) = (patients.Count(patient => patient.HasMarks), Math.Max(4, settings.Folds));
        if (marked < needed)
        {
            throw new StreamDetectException($"{settings.Folds} folds need {needed} patients with ied marks, and the data has {marked}.");
        }

        var folds = Patient.Deal(patients, settings.Folds, new Random(settings.Seed));
        SpikeRecording[] simulated = [.. Simulate(FirstTrainingSeed).Concat(Sleepers()).SelectMany(file => SpikeRecordingReader.Read(SpikeSettings.Input, file))];
        var scored = folds
            .Select((fold, index) => Test(Train(patients.Except(fold), simulated, $"Fold {index + 1} of {folds.Length}"), card, fold.SelectMany(patient => patient.Files)))
            .ToArray();
        var heldOut = scored.SelectMany(fold =>
        {
            var foldThreshold = ChooseThreshold(scored.Where(other => other != fold));
            return fold.Select(file => (file.DatasetName, Tally: file.At(foldThreshold)));
        });
        var results = heldOut.GroupBy(file => file.DatasetName, file => file.Tally).SelectMany(dataset => Results(
            Tally.Sum(dataset), $"{dataset.Key}, {settings.Folds}-fold cross-validation by patient, each fold at the threshold chosen on the others")).ToList();
        results.AddRange(SharpnessBaseline.CrossValidate(folds, card, cancellation) is { } baseline
            ? Results(baseline, "amplitude times sharpness on the same folds, each with the variant and threshold of best F1 on the others")
                .Select(result => result with { Name = $"baseline {result.Name}" })
            : []);

        var (graph, threshold) = (Train(patients, simulated, "The model"), ChooseThreshold(scored));
        if (settings.SimulatedPatients > 0)
        {
            var tally = Tally.Sum(Test(graph, card, Simulate(FirstTestSeed)).Select(file => file.At(threshold)));
            results.AddRange(Results(tally, "simulated sporadic spikes, other simulated patients than in training").Select(result => result with { Name = $"simulated {result.Name}" }));
        }

        var rule = SpikeSettings.Rule(threshold) with { AbsentChannelScore = QuietScore.Of(graph, card, patients) };
        return (graph, card with { Spike = rule, Results = results });
    }

    private IEnumerable<LabelledRecording> Simulate(int firstSeed) => Enumerable.Range(firstSeed, settings.SimulatedPatients).Select(SimulatedSpikes.WithSpikes);

    private IEnumerable<LabelledRecording> Sleepers() => Enumerable.Range(FirstSleeperSeed, settings.SimulatedPatients).Select(SimulatedSpikes.WithoutSpikes);

    private double ChooseThreshold(IEnumerable<ScoredFile[]> folds) => SpikeThreshold.Choose([.. folds.SelectMany(fold => fold)], settings.FalseSpikesPerHour);

    private ModelProto Train(IEnumerable<Patient> patients, SpikeRecording[] simulated, string title)
    {
        var parts = Patient.Deal(patients, ValidationParts, new Random(settings.Seed)).Select(part => part.SelectMany(patient => patient.Recordings).ToArray()).ToArray();
        var validation = settings.Keep == KeptWeights.Best ? parts[0] : [];
        var trainer = new SpikeTrainer(settings, [.. parts.SelectMany(part => part).Except(validation), .. simulated], validation);
        TorchRuntime.Start(settings.Threads, settings.Seed);
        using var network = new ScNetwork(settings.Shape);
        var slot = checkpoint.Next(title);
        var epoch = Terminal.WithProgress(title, progress => trainer.Train(network, progress, slot, cancellation));
        Terminal.Note($"{title}: kept epoch {epoch} of {settings.Epochs}.");
        return ScGraph.Export(network);
    }

    private ScoredFile[] Test(ModelProto graph, ModelCard card, IEnumerable<LabelledRecording> files) => ScoredFile.RunAll(graph, card, files, cancellation);

    private static IEnumerable<MeasuredResult> Results(Tally tally, string method)
    {
        var found = tally.References > 0 ? $"{tally.TruePositives} of {tally.References} marks found within 0.25 s, " : "";
        (string Name, double? Value)[] figures = tally.References > 0
            ? [("discharge F1", tally.F1), ("discharge sensitivity", tally.Sensitivity), ("discharge precision", tally.Precision)]
            : [("false spikes per hour", SpikeThreshold.FalsePerHour(tally))];
        return figures.Where(figure => figure.Value is not null).Select(figure => new MeasuredResult(
            figure.Name, Math.Round(figure.Value!.Value, 3), $"{method}: {found}{tally.FalsePositives} false in {tally.Seconds / 60:0.#} min"));
    }
}
