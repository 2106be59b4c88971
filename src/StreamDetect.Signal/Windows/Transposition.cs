using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace StreamDetect.Signal;

/// <summary>Turns frames into channels, or channels into frames.</summary>
public static class Transposition
{
    private const int TileRows = 8;
    private const int TileColumns = 4;

    /// <summary>Sets to[column × toStride + row] to from[row × fromStride + column]. The two must not overlap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Copy(ReadOnlySpan<float> from, int fromStride, Span<float> to, int toStride, int rows, int columns)
    {
        if (!Avx.IsSupported || rows < TileRows || columns < TileColumns)
        {
            for (var row = 0; row < rows; row++)
            {
                for (var column = 0; column < columns; column++)
                {
                    to[(column * toStride) + row] = from[(row * fromStride) + column];
                }
            }

            return;
        }

        ArgumentOutOfRangeException.ThrowIfNegative(Math.Min(fromStride, toStride));
        ref var source = ref MemoryMarshal.GetReference(from[..checked(((rows - 1) * fromStride) + columns)]);
        ref var target = ref MemoryMarshal.GetReference(to[..checked(((columns - 1) * toStride) + rows)]);

        // The last tile in each direction overlaps the one before it, which leaves no remainder.
        for (var nextRow = 0; nextRow < rows; nextRow += TileRows)
        {
            var row = Math.Min(nextRow, rows - TileRows);
            CopyRows(ref Unsafe.Add(ref source, row * fromStride), (nuint)fromStride, ref Unsafe.Add(ref target, row), (nuint)toStride, (nuint)(columns - TileColumns));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void CopyRows(ref float from, nuint fromStride, ref float to, nuint toStride, nuint lastColumn)
    {
        for (nuint column = 0; column < lastColumn; column += TileColumns)
        {
            CopyTile(ref Unsafe.Add(ref from, column), fromStride, ref Unsafe.Add(ref to, column * toStride), toStride);
        }

        CopyTile(ref Unsafe.Add(ref from, lastColumn), fromStride, ref Unsafe.Add(ref to, lastColumn * toStride), toStride);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CopyTile(ref float from, nuint fromStride, ref float to, nuint toStride)
    {
        ref var lower = ref Unsafe.Add(ref from, 4 * fromStride);
        Vector256<float> row0 = Join(ref from, ref lower, 0), row1 = Join(ref from, ref lower, fromStride);
        Vector256<float> row2 = Join(ref from, ref lower, 2 * fromStride), row3 = Join(ref from, ref lower, 3 * fromStride);
        Vector256<double> left01 = Avx.UnpackLow(row0, row1).AsDouble(), left23 = Avx.UnpackLow(row2, row3).AsDouble();
        Vector256<double> right01 = Avx.UnpackHigh(row0, row1).AsDouble(), right23 = Avx.UnpackHigh(row2, row3).AsDouble();
        Avx.UnpackLow(left01, left23).AsSingle().StoreUnsafe(ref to);
        Avx.UnpackHigh(left01, left23).AsSingle().StoreUnsafe(ref to, toStride);
        Avx.UnpackLow(right01, right23).AsSingle().StoreUnsafe(ref to, 2 * toStride);
        Avx.UnpackHigh(right01, right23).AsSingle().StoreUnsafe(ref to, 3 * toStride);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Join(ref float upper, ref float lower, nuint at) =>
        Vector256.Create(Vector128.LoadUnsafe(ref upper, at), Vector128.LoadUnsafe(ref lower, at));
}
