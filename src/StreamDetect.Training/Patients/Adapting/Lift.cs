using MathNet.Numerics.Statistics;
using StreamDetect.Training.Onnx;

namespace StreamDetect.Training.Patients.Adapting;

/// <summary>Raises the log-odds of a channel that looks like the start of this patient's seizures. It never lowers them.</summary>
internal sealed record Lift(RowScale Scale, Logistic Head, Neighbourhood Onsets)
{
    private const double Penalty = 0.1;

    // The head's zero lies this far above all but a hundredth of the patient's background, and of the contrived rows.
    private const float Margin = 0.5f;

    // The penalty leaves the head timid, and smoothing passes the threshold soon only on strong evidence.
    private const float Gain = 6;

    // What the general model is sure is no seizure stays none.
    private const float MostOverDetector = 6;
    private const float MostOverGuard = 14;

    // In units of the distance within which a hundredth of the other rows come to an onset.
    private const float Reach = 1.4f;
    private const float EdgeSlope = 56;

    private const int LeastBackgroundRows = 10;

    /// <summary>Null without a seizure, or without background to tell it from.</summary>
    /// <param name="onsets">Each seizure's rows. Every seizure weighs the same.</param>
    /// <param name="background">The patient's.</param>
    /// <param name="contrived">Simulated sleep and faults, which a few minutes of background do not show.</param>
    public static Lift? Fit(IReadOnlyList<float[][]> onsets, IReadOnlyList<float[]> background, IReadOnlyList<float[]> contrived)
    {
        if (onsets.Count == 0 || background.Count < LeastBackgroundRows)
        {
            return null;
        }

        (float[] Row, double Weight, bool IsPositive)[] raw =
        [
            .. onsets.SelectMany(rows => rows.Select(row => (row, 1.0 / rows.Length / onsets.Count, true))),
            .. background.Select(row => (row, 1.0 / background.Count, false)),
            .. contrived.Select(row => (row, 1.0 / contrived.Count, false)),
        ];
        var scale = RowScale.Of([.. raw.Select(one => (one.Row, one.Weight))], RowReader.Size);
        var examples = Array.ConvertAll(raw, one => one with { Row = scale.Apply(one.Row) });
        var head = Logistic.Fit(examples, Penalty);
        var centres = Neighbourhood.Thin([.. examples.Where(one => one.IsPositive && head.LogOddsOf(one.Row) > 0).Select(one => one.Row)]);
        var radius = Reach * examples.Where(one => !one.IsPositive).Select(one => Neighbourhood.Nearest(one.Row, centres)).Quantile(0.01);
        if (centres.Length == 0 || radius <= 0)
        {
            return null;
        }

        var zero = Math.Max(0, new[] { background, contrived }.Max(rows => rows.Select(row => head.LogOddsOf(scale.Apply(row))).Quantile(0.99)) + Margin);
        return new(scale, new([.. head.Weights.Select(weight => Gain * weight)], Gain * (head.Bias - zero)), new(centres, [.. centres.Select(_ => radius)]));
    }

    public string AddTo(GraphBuilder graph, GeneralValues values)
    {
        var scaled = Scale.AddTo(graph, values.Rows(graph, values.Guarded));
        string[] bounds =
        [
            Plus(values.Detector, MostOverDetector),
            Plus(values.Guarded, MostOverGuard),
            graph.Node("Mul", [Onsets.AddOutsideTo(graph, scaled), graph.Floats([-EdgeSlope])]),
        ];
        var own = Plus(graph.Node("MatMul", [scaled, graph.Floats(Head.Weights, Head.Weights.Length, 1)]), Head.Bias);
        return graph.Node("Max", [values.Guarded, bounds.Aggregate(own, (least, bound) => graph.Node("Min", [least, bound]))]);

        string Plus(string value, float constant) => graph.Node("Add", [value, graph.Floats([constant])]);
    }
}
