using StreamDetect.Detection;
using StreamDetect.Training.Data;
using StreamDetect.Training.Onnx;

namespace StreamDetect.Training.Seizures;

/// <summary>The classic baseline: the mean distance between neighbouring samples. It has nothing to learn but its threshold.</summary>
internal sealed class LineLengthMethod : ISeizureMethod
{
    // Log-odds are 3 ln(length / 4 µV): the thresholds tried then span 0.5 to 150 µV a sample, in steps of 3%.
    private const float Steepness = 3;
    private const float MiddleMicrovolts = 4;

    // The best of the poolings and persistences in docs/training.md, so that beating it means something.
    private static readonly SeizureRule Rule = new() { Threshold = 0.5, PooledShare = 1, PersistenceSeconds = 6 };

    public PreparedMethod Prepare(IReadOnlyList<LabelledRecording> recordings, int seed, Action<double> progress, CancellationToken cancellation)
    {
        var input = SeizureWindows.PerChannel with { HopSeconds = 1 };
        var graph = new GraphBuilder("line-length");
        var eeg = graph.Input("eeg", "batch", 1, 1, input.WindowSamples);
        var steps = graph.Node("Abs", [graph.Node("Conv", [eeg, graph.Floats([-1 / MiddleMicrovolts, 1 / MiddleMicrovolts], 1, 1, 1, 2)])]);
        var length = graph.Node("ReduceMean", [steps], ("axes", (int[])[2, 3]), ("keepdims", 0));
        var logLength = graph.Node("Log", [graph.Node("Add", [length, graph.Floats([1e-6f])])]);
        graph.Output("score", graph.Node("Sigmoid", [graph.Node("Mul", [logLength, graph.Floats([Steepness])])]), "batch", 1);
        var model = new TrainedModel(graph.ToModel());
        return new PreparedMethod(SeizureWindows.Card("Line length, averaged over channels.", input, Rule), (_, _) => model);
    }
}
