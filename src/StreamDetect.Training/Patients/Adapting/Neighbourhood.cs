using System.Numerics.Tensors;
using StreamDetect.Training.Onnx;

namespace StreamDetect.Training.Patients.Adapting;

/// <summary>Balls around some scaled rows. A head acts only inside them, so EEG unlike any that it was shown is left to the general model.</summary>
internal sealed record Neighbourhood(float[][] Centres, float[] Radii)
{
    private const int MostCentres = 256;

    /// <summary>Evenly spaced ones, few enough to cost the bedside little.</summary>
    public static float[][] Thin(IReadOnlyList<float[]> rows) =>
        rows.Count <= MostCentres ? [.. rows] : [.. Enumerable.Range(0, MostCentres).Select(index => rows[(int)((long)index * rows.Count / MostCentres)])];

    public static float Nearest(float[] row, IEnumerable<float[]> others) => others.Select(other => TensorPrimitives.Distance(row, other)).DefaultIfEmpty(float.PositiveInfinity).Min();

    /// <summary>[N, C, 1]: the least distance to a centre, in its radii, less 1. It is negative inside.</summary>
    public string AddOutsideTo(GraphBuilder graph, string scaled)
    {
        var size = Centres[0].Length;
        var products = graph.Node("MatMul", [scaled, graph.Floats([.. Enumerable.Range(0, size).SelectMany(column => Centres.Select(centre => -2 * centre[column]))], size, Centres.Length)]);
        var own = graph.Node("MatMul", [graph.Node("Mul", [scaled, scaled]), graph.Floats([.. Enumerable.Repeat(1f, size)], size, 1)]);
        var squares = graph.Node("Add", [graph.Node("Add", [products, graph.Floats([.. Centres.Select(centre => TensorPrimitives.SumOfSquares(centre))])]), own]);
        var nearest = graph.Node("ReduceMin", [graph.Node("Mul", [squares, graph.Floats([.. Radii.Select(radius => 1 / (radius * radius))])])], ("axes", (int[])[2]));
        return graph.Node("Sub", [graph.Node("Sqrt", [graph.Node("Relu", [nearest])]), graph.Floats([1])]);
    }
}
