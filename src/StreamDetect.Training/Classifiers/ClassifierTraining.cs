using StreamDetect.CommandLine;
using StreamDetect.Detection;
using StreamDetect.Detection.Scoring;
using StreamDetect.Signal;
using StreamDetect.Training.Commands;
using StreamDetect.Training.Data;
using StreamDetect.Training.Discharges;
using StreamDetect.Training.Spikes;

namespace StreamDetect.Training.Classifiers;

/// <summary>From folders to a model file. Of the patients' parts, one tests the model, one chooses its epoch and threshold, and the rest train it.</summary>
internal sealed class ClassifierTraining(ClassifierSettings settings, int folds, int mostEpochs, int seed)
{
    private const int FewestParts = 3;

    // A discharge stays in view for a whole window, and would otherwise be counted more than once.
    private const double SeparationSeconds = 1;

    private const string TimingLimit = "It says that a second holds a discharge, not where: times can be half a second off, and discharges less than a second apart count as one.";

    public int Run(string[] folders, ChannelMap map, ModelOutput output, CancellationToken cancellation)
    {
        var bad = new BadFiles();
        var recordings = LabelledRecording.FindAll(folders, bad, map);
        var windows = Terminal.WithProgress("Reading", progress => DischargeWindows.Read(recordings, seed, mostEpochs, bad, progress, cancellation));
        var parts = Deal(windows);
        ClassifierTrainer.RequireBothClasses(parts[0], "test");
        using var classifier = Terminal.WithProgress("Training", progress => ClassifierTrainer.Train(settings, [.. parts[2..].SelectMany(part => part)], parts[1], seed, progress, cancellation));

        var rule = new SpikeRule { Threshold = classifier.Threshold, SeparationSeconds = SeparationSeconds };
        var card = output.Complete(
            new ModelCard { Name = "spike", Task = ModelTask.Spike, Description = Describe(), Input = DischargeWindows.Input, Spike = rule, Limits = [TimingLimit] },
            windows.Select(window => window.Dataset));
        var model = classifier.Export();
        var tested = parts[0].Select(window => window.Patient).ToHashSet();
        using (var loaded = model.Load(card))
        {
            var tally = Tally.Sum(BadFiles.Skip(
                bad, recordings.Where(recording => tested.Contains(recording.Patient)), recording => ScoredFile.Run(loaded, recording, cancellation).At(rule.Threshold)));
            card = card with { Results = [.. Results(classifier.Measure(parts[0]), tally, $"patients left out of training and validation ({tested.Count})")] };
        }

        model.Write(card, output.Path);
        ModelOutput.PrintResults(card);
        return bad.ExitCode;
    }

    private static IEnumerable<MeasuredResult> Results(EpochFigures figures, Tally tally, string patients)
    {
        var bySecond = $"{patients}: {figures.Positives} seconds with a discharge and {figures.Negatives} without";
        var byMark = $"{patients}, through the pipeline: {tally.TruePositives} of {tally.References} marks found within 0.25 s, {tally.FalsePositives} false in {tally.Seconds / 60:0.#} min";
        (string Name, double? Value, string Method)[] results =
        [
            ("epoch AUROC", figures.Auroc, bySecond),
            ("epoch average precision", figures.AveragePrecision, bySecond),
            ("epoch precision", figures.Precision, bySecond),
            ("epoch recall", figures.Recall, bySecond),
            ("epoch F1", figures.F1, bySecond),
            ("discharge F1", tally.F1, byMark),
        ];
        return results.Where(result => result.Value is not null).Select(result => new MeasuredResult(result.Name, Math.Round(result.Value!.Value, 3), result.Method));
    }

    private DischargeWindow[][] Deal(List<DischargeWindow> windows)
    {
        var patients = windows.GroupBy(window => window.Patient).OrderBy(patient => patient.Key, StringComparer.Ordinal).ToArray();
        var marked = patients.Count(HasMarks);
        if (marked < FewestParts)
        {
            throw new StreamDetectException($"Training needs {FewestParts} patients with marked discharges, and the data has {marked}.");
        }

        var parts = PatientFolds.Deal(patients, Math.Max(folds, FewestParts), HasMarks, patient => patient.First().Dataset, new Random(seed));
        return Array.ConvertAll(parts, part => part.SelectMany(patient => patient).ToArray());

        static bool HasMarks(IEnumerable<DischargeWindow> patient) => patient.Any(window => window.IsPositive);
    }

    private string Describe() => settings.Network switch
    {
        NetworkKind.MiniRocket => $"MiniROCKET with up to {settings.Features} features and a linear layer",
        NetworkKind.S4d => $"S4D of width {settings.Width} with {settings.Blocks} layers",
        _ => $"InceptionTime with {settings.Blocks} modules of {settings.Width} filters a branch",
    } + $", on one second of one channel. Loss {ChoiceOption.Word(settings.Loss)}, {settings.Epochs} epochs at {settings.LearningRate}, seed {seed}.";
}
