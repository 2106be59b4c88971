using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamDetect.Detection;

/// <summary>Computes any list of MiniROCKET features, and nothing else: a detached feature costs no time. Thread-safe.</summary>
public sealed class RocketTransform
{
    private const int WidestLanes = 16;

    private readonly RocketPlan plan;
    private readonly int channels;
    private readonly int length;
    private readonly int padding;
    private readonly int rowStride;

    public RocketTransform(IReadOnlyList<RocketFeature> features, int channels, int length)
    {
        // The loops trust these bounds, and features come from files.
        if (features.FirstOrDefault(feature => !Fits(feature, channels, length)) is { } misfit)
        {
            throw new ArgumentException($"A feature of kernel {misfit.Kernel} at dilation {misfit.Dilation} does not fit {channels} x {length} samples.");
        }

        (this.channels, this.length, FeatureCount) = (channels, length, features.Count);
        plan = RocketPlan.For(features, channels, length);
        padding = WholeVectors(RocketKernels.Reach * features.Select(feature => feature.Dilation).DefaultIfEmpty().Max()) + WidestLanes;
        rowStride = WholeVectors(length);
    }

    internal int FeatureCount { get; }

    private int TapSumsRow => channels + plan.PartialSums.Length;

    /// <param name="window">[channels, samples].</param>
    /// <param name="features">One share from 0 to 1 for each feature, in the order given.</param>
    public void Transform(ReadOnlySpan<float> window, Span<float> features) =>
        Transform(window, features, Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128);

    internal void Transform(ReadOnlySpan<float> window, Span<float> features, int vectorBits)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(window.Length, channels * length);

        // Each channel; the partial sums; the tap sums; then the signal and its twin, between zeros.
        var size = ((TapSumsRow + 3) * rowStride) + (4 * padding);
        var rented = ArrayPool<float>.Shared.Rent(size + WidestLanes);
        var rows = AlignToCacheLine(rented)[..size];
        rows[(TapSumsRow * rowStride)..].Clear();
        for (var channel = 0; channel < channels; channel++)
        {
            var row = rows.Slice(channel * rowStride, rowStride);
            window.Slice(channel * length, length).CopyTo(row);
            row[length..].Clear();
        }

        switch (vectorBits)
        {
            case 512:
                Run<Lanes512, Vector512<float>>(rows, features);
                break;
            case 256:
                Run<Lanes256, Vector256<float>>(rows, features);
                break;
            default:
                Run<Lanes128, Vector128<float>>(rows, features);
                break;
        }

        ArrayPool<float>.Shared.Return(rented);
    }

    internal static bool Fits(RocketFeature feature, int channels, int length) =>
        feature is { Kernel: >= 0 and < RocketKernels.Count, Dilation: >= 1, Channels.Count: >= 1 }
        && feature.Dilation <= (length - 1) / (RocketKernels.Taps - 1)
        && feature.Channels.All(channel => channel >= 0 && channel < channels);

    private static int WholeVectors(int count) => (count + WidestLanes - 1) / WidestLanes * WidestLanes;

    // Only for speed: if the collector moves the array, the loads are merely unaligned.
    private static Span<float> AlignToCacheLine(float[] array) =>
        array.AsSpan((int)(-Marshal.UnsafeAddrOfPinnedArrayElement(array, 0) & 63) / sizeof(float));

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Run<TLanes, TVector>(Span<float> rows, Span<float> features)
        where TLanes : IFloatLanes<TVector>
        where TVector : struct
    {
        ref var tapSums = ref rows[TapSumsRow * rowStride];
        ref var signal = ref rows[((TapSumsRow + 1) * rowStride) + padding];
        var twin = rowStride + padding + (WidestLanes / 2);
        for (var index = 0; index < plan.PartialSums.Length; index++)
        {
            RocketLoops<TLanes, TVector>.SumRows(ref rows[0], plan.PartialSums[index], rowStride, ref rows[(channels + index) * rowStride], twin: 0);
        }

        var counts = ArrayPool<int>.Shared.Rent(FeatureCount + RocketPass.MostBiases);
        int summed = 0, counted = 0;
        foreach (ref readonly var pass in plan.Passes.AsSpan())
        {
            if (pass.NewRows > 0)
            {
                RocketLoops<TLanes, TVector>.SumRows(ref rows[0], plan.Rows.AsSpan(summed, pass.NewRows), rowStride, ref signal, twin);
                summed += pass.NewRows;
            }

            if (pass.NewTapSums > 0)
            {
                RocketLoops<TLanes, TVector>.SumTaps(ref signal, pass.NewTapSums, ref tapSums, length);
            }

            RocketLoops<TLanes, TVector>.Count(pass, ref signal, twin, ref tapSums, ref counts[counted]);
            counted += pass.BiasCount;
        }

        var order = plan.Features;
        for (var index = 0; index < order.Length; index++)
        {
            features[order[index].Place] = counts[index] / order[index].Positions;
        }

        ArrayPool<int>.Shared.Return(counts);
    }
}
