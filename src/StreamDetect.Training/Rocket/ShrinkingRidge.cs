using TorchSharp;
using static TorchSharp.torch;

namespace StreamDetect.Training.Rocket;

/// <summary>
/// Ridge fits of one centred table on ever fewer columns. While there are more columns than rows it keeps the rows' Gram matrix,
/// and subtracts each dropped column's part. After that it solves over the columns.
/// </summary>
internal sealed class ShrinkingRidge(Tensor table, Tensor targets, double alpha)
{
    private readonly Tensor? rowGram = table.shape[1] > table.shape[0] ? table.matmul(table.t()) : null;
    private int[] columns = [.. Enumerable.Range(0, (int)table.shape[1])];

    /// <summary>One coefficient for each column of the whole table: zero for those dropped.</summary>
    public Tensor KeepAndSolve(int[] kept)
    {
        var places = tensor(kept, ScalarType.Int64);
        Tensor solution;
        if (kept.Length > table.shape[0])
        {
            var dropped = table.index_select(1, tensor(columns.Except(kept).ToArray(), ScalarType.Int64));
            rowGram!.addmm_(dropped, dropped.t(), beta: 1, alpha: -1);
            solution = table.t().matmul(Solve(rowGram.clone(), targets)).index_select(0, places);
        }
        else
        {
            var narrow = table.index_select(1, places);
            solution = Solve(narrow.t().matmul(narrow), narrow.t().matmul(targets));
        }

        columns = kept;
        return zeros(table.shape[1], ScalarType.Float64).index_copy_(0, places, solution);
    }

    private Tensor Solve(Tensor gram, Tensor right)
    {
        // A centred Gram matrix is singular, and the smallest penalties are below its rounding error.
        var diagonal = gram.diagonal();
        diagonal.add_(Math.Max(alpha, diagonal.sum().item<double>() * 1e-14));
        return right.unsqueeze(1).cholesky_solve(linalg.cholesky(gram)).squeeze(1);
    }
}
