using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using StreamDetect.Detection;

namespace StreamDetect.Training.Patients.Adapting;

/// <summary>A logistic regression with a ridge penalty.</summary>
internal sealed record Logistic(float[] Weights, float Bias)
{
    private const int NewtonSteps = 8;

    // Keeps a step short where the classes are already apart.
    private const double LeastCurvature = 0.02;

    public static Logistic Fit(IReadOnlyList<(float[] Row, double Weight, bool IsPositive)> examples, double penalty)
    {
        var size = examples[0].Row.Length;
        float[][] columns = [.. Enumerable.Range(0, size + 1).Select(column => examples.Select(one => column < size ? one.Row[column] : 1).ToArray())];
        var penalties = Vector<double>.Build.Dense(size + 1, column => column < size ? penalty : 1e-3);
        var solution = Vector<double>.Build.Dense(size + 1);
        for (var step = 0; step < NewtonSteps; step++)
        {
            var now = Current();
            double[] scores = [.. examples.Select(one => LogOdds.ToScore(now.LogOddsOf(one.Row)))];
            float[] errors = [.. examples.Zip(scores, (one, score) => (float)(one.Weight * (score - (one.IsPositive ? 1 : 0))))];
            float[] curvatures = [.. examples.Zip(scores, (one, score) => (float)(one.Weight * Math.Max(score * (1 - score), LeastCurvature)))];
            float[][] curved = [.. columns.Select(column => Product(column, curvatures))];
            var hessian = Matrix<double>.Build.Dense(size + 1, size + 1, (row, column) => TensorPrimitives.Dot(curved[row], columns[column]) + (row == column ? penalties[row] : 0));
            solution -= hessian.Solve(Vector<double>.Build.Dense(size + 1, column => TensorPrimitives.Dot(columns[column], errors)) + penalties.PointwiseMultiply(solution));
        }

        return Current();

        Logistic Current() => new([.. solution.Take(size).Select(weight => (float)weight)], (float)solution[size]);
    }

    public float LogOddsOf(float[] row) => TensorPrimitives.Dot(row, Weights) + Bias;

    private static float[] Product(float[] left, float[] right)
    {
        var product = new float[left.Length];
        TensorPrimitives.Multiply(left, right, product);
        return product;
    }
}
