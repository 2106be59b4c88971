using Onnx;
using StreamDetect.Detection;
using StreamDetect.Detection.Scoring;
using StreamDetect.Training.Data;
using StreamDetect.Training.Onnx;

namespace StreamDetect.Training.Spikes;

/// <summary>
/// The detector to beat: a sample's amplitude, times how far it stands out from the samples a little before and after it.
/// It has the network's windows, steps and pooling.
/// </summary>
/// <param name="ReachSamples">How far before and after.</param>
/// <param name="Scaling">Microvolts, or relative to the window.</param>
internal sealed record SharpnessBaseline(int ReachSamples, InputScaling Scaling)
{
    private const int StepSamples = 16;

    // Spreads the products that occur over the thresholds that are tried.
    private const float Steepness = 3;

    /// <summary>From 16 to 125 ms.</summary>
    private static IReadOnlyList<SharpnessBaseline> Variants { get; } =
        [.. from reach in (int[])[8, 16, 32, 64] from scaling in Enum.GetValues<InputScaling>() select new SharpnessBaseline(reach, scaling)];

    private ModelInput Input => SpikeSettings.Input with { Scaling = Scaling };

    /// <summary>On the datasets with marks, and with no limit on false spikes elsewhere, which favours it. Null when it cannot run on them.</summary>
    public static Tally? CrossValidate(Patient[][] folds, ModelCard card, CancellationToken cancellation)
    {
        var marked = folds.SelectMany(fold => fold).Where(patient => patient.HasMarks).Select(patient => patient.DatasetName).ToHashSet();
        LabelledRecording[][] files = [.. folds.Select(fold => fold.Where(patient => marked.Contains(patient.DatasetName)).SelectMany(patient => patient.Files).ToArray())];
        if (!files.SelectMany(fold => fold).All(HasScalpChannels))
        {
            return null;
        }

        Tally[][] candidates =
        [
            .. from variant in Variants
               let scored = Array.ConvertAll(files, fold => ScoredFile.RunAll(variant.Export(), card with { Input = variant.Input }, fold, cancellation))
               from threshold in SpikeThreshold.Candidates
               select Array.ConvertAll(scored, fold => Tally.Sum(fold.Select(file => file.At(threshold)))),
        ];
        return Tally.Sum(Enumerable.Range(0, folds.Length).Select(fold => candidates.MaxBy(tallies => Tally.Sum(tallies.Where((_, other) => other != fold)).F1 ?? 0)![fold]));
    }

    private static bool HasScalpChannels(LabelledRecording file)
    {
        using var source = file.Open();
        return SpikeSettings.Input.WhyUnusable(source.Layout) is null;
    }

    private ModelProto Export()
    {
        var graph = new GraphBuilder("sharpness");
        var eeg = graph.Input("windows", "batch", 1, 1, SpikeSettings.WindowSamples);
        var usualProduct = Scaling == InputScaling.ZScore ? 1 : 200f;
        var sharpness = graph.Node(
            "Conv",
            [eeg, graph.Floats([-0.5f / usualProduct, 1 / usualProduct, -0.5f / usualProduct], 1, 1, 1, 3)],
            ("dilations", (int[])[1, ReachSamples]),
            ("pads", (int[])[0, ReachSamples, 0, ReachSamples]));
        var best = graph.Node("MaxPool", [graph.Node("Mul", [eeg, sharpness])], ("kernel_shape", (int[])[1, StepSamples]), ("strides", (int[])[1, StepSamples]));
        var logOdds = graph.Node("Mul", [graph.Node("Log", [graph.Node("Max", [best, graph.Floats([1e-3f])])]), graph.Floats([Steepness])]);
        graph.Output("scores", graph.Node("Sigmoid", [graph.Node("Flatten", [logOdds])]), "batch", SpikeSettings.WindowSamples / StepSamples);
        return graph.ToModel();
    }
}
