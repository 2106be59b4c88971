using StreamDetect.Training.Torch;
using TorchSharp;
using static TorchSharp.torch;

namespace StreamDetect.Training.Rocket;

/// <param name="Alpha">The penalty of least leave-one-out error.</param>
/// <param name="Coefficients">One for each column.</param>
/// <param name="Intercept">Not penalised.</param>
/// <param name="MeanSquaredErrors">Leave-one-out, for each of <see cref="Ridge.Alphas"/>.</param>
internal sealed record RidgeFit(double Alpha, double[] Coefficients, double Intercept, double[] MeanSquaredErrors);

/// <summary>Ridge regression, with the penalty chosen by leave-one-out. One decomposition serves every penalty.</summary>
internal static class Ridge
{
    public static IReadOnlyList<double> Alphas { get; } = [.. Enumerable.Range(0, 20).Select(step => Math.Pow(10, -10 + (step * 20.0 / 19)))];

    /// <param name="table">[rows, columns], in double precision.</param>
    /// <param name="targets">[rows]: -1 or 1 for a classifier.</param>
    /// <param name="fixedAlpha">A penalty that was chosen elsewhere.</param>
    public static RidgeFit Fit(Tensor table, Tensor targets, double? fixedAlpha = null)
    {
        using var scope = NewDisposeScope();
        var rows = table.shape[0];
        Tensor columnMeans = table.mean([0]), x = table - columnMeans, y = targets - targets.mean();
        var (u, squares) = LeftSingularVectors(x);
        Tensor projection = u.t().matmul(y), uSquared = u.square();

        // At full rank these two are exactly zero, and their rounding error would swamp the small penalties.
        var isFullRank = squares.shape[0] >= rows - 1;
        var residualOutside = isFullRank ? zeros_like(y) : y - u.matmul(projection);
        var leverageOutside = isFullRank ? zeros_like(y) : 1 - (1.0 / rows) - uSquared.sum(1);
        var errors = Alphas.Select(alpha =>
        {
            var shrink = alpha / (squares + alpha);
            return ((u.matmul(shrink * projection) + residualOutside) / (uSquared.matmul(shrink) + leverageOutside)).square().mean().item<double>();
        }).ToArray();
        var best = fixedAlpha ?? Alphas[errors.Index().Where(error => double.IsFinite(error.Item)).MinBy(error => error.Item).Index];
        var coefficients = x.t().matmul(u.matmul(projection / (squares + best)));
        return new RidgeFit(best, coefficients.ToDoubles(), (targets.mean() - columnMeans.dot(coefficients)).item<double>(), errors);
    }

    /// <summary>From the smaller of the two Gram matrices, for the singular values that are not zero. Also gives their squares.</summary>
    private static (Tensor Vectors, Tensor Squares) LeftSingularVectors(Tensor x)
    {
        var isWide = x.shape[0] <= x.shape[1];
        var (squares, vectors) = linalg.eigh(Gram.OfRows(isWide ? x : x.t()), 'L');
        var kept = (squares > squares.max() * 1e-12).nonzero().squeeze(1);
        (squares, vectors) = (squares.index_select(0, kept), vectors.index_select(1, kept));
        return (isWide ? vectors : x.matmul(vectors) / squares.sqrt(), squares);
    }
}
