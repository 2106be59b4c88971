using StreamDetect.Training.Onnx;
using StreamDetect.Training.Rhythm;

namespace StreamDetect.Training.Patients.Adapting;

/// <summary>Lowers the log-odds of a channel that closely repeats one of this patient's false alarms, and of no other.</summary>
internal sealed record Mute(RowScale Scale, Neighbourhood FalseAlarms)
{
    // In deviations of the simulated rows, over all features. Wider, it began to reach other patients' real seizures.
    private const float WidestRadius = 7;

    // A ball stops well short of the nearest of the patient's seizures.
    private const float ShareOfWayToSeizure = 0.7f;
    private const float NarrowestRadius = 0.5f;

    private const float Calm = -2;
    private const float EdgeSlope = 60;

    /// <summary>Null without a false alarm that can be told from the seizures.</summary>
    public static Mute? Fit(IReadOnlyList<float[]> falseAlarms, IEnumerable<float[]> ictal, IReadOnlyList<float[]> contrived)
    {
        var scale = RowScale.Of([.. contrived.Select(row => (row, 1.0))], RhythmFeatures.Count);
        float[][] seizures = [.. ictal.Select(scale.Apply)];
        var balls = Neighbourhood.Thin(falseAlarms).Select(scale.Apply)
            .Select(centre => (Centre: centre, Radius: Math.Min(WidestRadius, ShareOfWayToSeizure * Neighbourhood.Nearest(centre, seizures))))
            .Where(ball => ball.Radius >= NarrowestRadius)
            .ToArray();
        return balls.Length == 0 ? null : new(scale, new([.. balls.Select(ball => ball.Centre)], [.. balls.Select(ball => ball.Radius)]));
    }

    public string AddTo(GraphBuilder graph, GeneralValues values, string logOdds)
    {
        var outside = graph.Node("Relu", [FalseAlarms.AddOutsideTo(graph, Scale.AddTo(graph, values.Features))]);
        return graph.Node("Min", [logOdds, graph.Node("Add", [graph.Node("Mul", [outside, graph.Floats([EdgeSlope])]), graph.Floats([Calm])])]);
    }
}
