using Onnx;
using StreamDetect.Training.Onnx;

namespace StreamDetect.Training.Rhythm;

internal static class RhythmGraph
{
    // The detector's threshold lies at about these log-odds, so the guard blocks only what it thinks more likely no seizure than one.
    private const float GuardAllowance = 1;

    /// <summary>The features alone, for training.</summary>
    public static ModelProto Features() => Build("features", RhythmFeatures.Count, (_, features) => features);

    /// <summary>Each channel's score: the detector's, but never much above the guard's.</summary>
    public static ModelProto Scores(RhythmNetwork detector, RhythmNetwork? guard) => Build("score", 1, (graph, features) =>
    {
        var logOdds = detector.AddTo(graph, features);
        var allowed = guard is null ? logOdds : graph.Node("Min", [logOdds, graph.Node("Add", [guard.AddTo(graph, features), graph.Floats([GuardAllowance])])]);
        return graph.Node("Sigmoid", [allowed]);
    });

    private static ModelProto Build(string output, int size, Func<GraphBuilder, string, string> head)
    {
        var graph = new GraphBuilder("rhythm");
        var (features, nextMemory) = RhythmFeatures.Add(graph);
        graph.Output(output, head(graph, features), "batch", "channels", size);
        graph.Output("next_memory", nextMemory, "batch", "channels", RhythmFeatures.MemorySize);
        return graph.ToModel();
    }
}
