using StreamDetect.Training.Torch;
using TorchSharp;
using static TorchSharp.torch;

namespace StreamDetect.Training.Rocket;

/// <summary>
/// Ridge fits of one centred table on ever fewer columns. While there are more columns than rows it keeps the rows' Gram matrix,
/// and subtracts each dropped column's part. After that it solves over the columns, from one Gram matrix of those left.
/// </summary>
internal sealed class ShrinkingRidge(ColumnTable table, Tensor targets, double alpha)
{
    private readonly Tensor? rowGram = table.Columns > table.Rows ? Gram.OfRows(table.Transposed.t()) : null;
    private readonly double[] targetValues = targets.ToDoubles();
    private Tensor? columnGram;

    // Those that the Gram matrix in use stands for.
    private int[] columns = [.. Enumerable.Range(0, table.Columns)];

    /// <param name="kept">Ascending, and among those kept before.</param>
    /// <returns>One coefficient for each.</returns>
    public double[] KeepAndSolve(int[] kept) => kept.Length > table.Rows ? SolveOverRows(kept) : SolveOverColumns(kept);

    private double[] SolveOverRows(int[] kept)
    {
        using var scope = NewDisposeScope();
        var dropped = table.Transposed.index_select(0, tensor(columns.Except(kept).ToArray(), ScalarType.Int64));
        rowGram!.addmm_(dropped.t(), dropped, beta: 1, alpha: -1);
        columns = kept;
        return table.Dot(kept, Solve(rowGram.clone(), targets).ToDoubles());
    }

    private double[] SolveOverColumns(int[] kept)
    {
        if (columnGram is null)
        {
            (columnGram, columns) = (Gram.OfRows(table.Transposed.index_select(0, tensor(kept, ScalarType.Int64))), kept);
        }

        using var scope = NewDisposeScope();
        var places = tensor(Array.ConvertAll(kept, column => (long)Array.BinarySearch(columns, column)));
        return Solve(columnGram.index_select(0, places).index_select(1, places), tensor(table.Dot(kept, targetValues))).ToDoubles();
    }

    private Tensor Solve(Tensor gram, Tensor right)
    {
        // A centred Gram matrix is singular, and the smallest penalties are below its rounding error.
        var diagonal = gram.diagonal();
        diagonal.add_(Math.Max(alpha, diagonal.sum().item<double>() * 1e-14));
        return right.unsqueeze(1).cholesky_solve(linalg.cholesky(gram)).squeeze(1);
    }
}
