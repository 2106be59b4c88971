using System.Runtime.InteropServices;
using static TorchSharp.torch;
using TensorPrimitives = System.Numerics.Tensors.TensorPrimitives;

namespace StreamDetect.Training.Rocket;

/// <summary>A table of doubles stored column by column, so that a product reads only the columns that are still kept.</summary>
internal sealed class ColumnTable
{
    // A span covers at most 2 GB, and a table can be larger.
    private const int BlockColumns = 256;

    private readonly Tensor[] blocks;

    public ColumnTable(Tensor table)
    {
        (Rows, Columns, Transposed) = ((int)table.shape[0], (int)table.shape[1], table.t().contiguous());
        blocks = Transposed.split(BlockColumns);
    }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>[columns, rows].</summary>
    public Tensor Transposed { get; }

    /// <summary>Each of these columns times a vector.</summary>
    public double[] Dot(int[] columns, double[] vector) => Array.ConvertAll(columns, column => TensorPrimitives.Dot(Column(column), vector));

    /// <summary>The weighted sum of these columns.</summary>
    public double[] Combine(int[] columns, double[] weights)
    {
        var sum = new double[Rows];
        for (var index = 0; index < columns.Length; index++)
        {
            TensorPrimitives.MultiplyAdd(Column(columns[index]), weights[index], sum, sum);
        }

        return sum;
    }

    private ReadOnlySpan<double> Column(int column) => MemoryMarshal.Cast<byte, double>(blocks[column / BlockColumns].bytes).Slice(column % BlockColumns * Rows, Rows);
}
