using System.Numerics.Tensors;
using StreamDetect.Training.Onnx;

namespace StreamDetect.Training.Patients.Adapting;

/// <summary>Brings the columns of rows to a mean of 0 and a deviation of 1.</summary>
internal sealed record RowScale(float[] Mean, float[] Inverse)
{
    public static RowScale Of(IReadOnlyList<(float[] Row, double Weight)> rows, int columns)
    {
        var total = rows.Sum(one => one.Weight);
        float[] mean = [.. Enumerable.Range(0, columns).Select(column => (float)(rows.Sum(one => one.Weight * one.Row[column]) / total))];
        return new(mean, [.. mean.Select((middle, column) => (float)(1 / (Math.Sqrt(rows.Sum(one => one.Weight * Math.Pow(one.Row[column] - middle, 2)) / total) + 1e-3)))]);
    }

    public float[] Apply(float[] row)
    {
        var scaled = new float[Mean.Length];
        TensorPrimitives.Subtract(row.AsSpan(0, Mean.Length), Mean, scaled);
        TensorPrimitives.Multiply(scaled, Inverse, scaled);
        return scaled;
    }

    public string AddTo(GraphBuilder graph, string rows) => graph.Node("Mul", [graph.Node("Sub", [rows, graph.Floats(Mean)]), graph.Floats(Inverse)]);
}
