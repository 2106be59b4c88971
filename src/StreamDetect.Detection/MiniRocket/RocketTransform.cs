using System.Buffers;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamDetect.Detection;

/// <summary>Computes any list of MiniROCKET features, and nothing else: a detached feature costs no time. Thread-safe.</summary>
public sealed class RocketTransform
{
    private const int WidestLanes = 16;

    private readonly Convolution[] convolutions;
    private readonly int channels;
    private readonly int length;
    private readonly int padding;
    private readonly int rowStride;
    private readonly int mostBiases;

    public RocketTransform(IReadOnlyList<RocketFeature> features, int channels, int length)
    {
        // The loops trust these bounds, and features come from files.
        if (features.FirstOrDefault(feature => !Fits(feature, channels, length)) is { } misfit)
        {
            throw new ArgumentException($"A feature of kernel {misfit.Kernel} at dilation {misfit.Dilation} does not fit {channels} x {length} samples.");
        }

        (this.channels, this.length, FeatureCount) = (channels, length, features.Count);
        Convolution? previous = null;
        convolutions =
        [
            .. features.Index()
                .GroupBy(entry => (entry.Item.Dilation, Channels: string.Join(',', entry.Item.Channels), entry.Item.Kernel, entry.Item.Padded))
                .OrderBy(group => group.Key.Channels, StringComparer.Ordinal).ThenBy(group => group.Key.Dilation)
                .Select(group => previous = new Convolution([.. group], previous)),
        ];
        padding = WholeVectors(RocketKernels.Reach * features.Select(feature => feature.Dilation).DefaultIfEmpty().Max()) + WidestLanes;
        rowStride = WholeVectors(length) + padding;
        mostBiases = convolutions.Select(convolution => convolution.Biases.Length).DefaultIfEmpty().Max();
    }

    public int FeatureCount { get; }

    /// <param name="window">[channels, samples].</param>
    /// <param name="features">One share from 0 to 1 for each feature, in the order given.</param>
    public void Transform(ReadOnlySpan<float> window, Span<float> features) =>
        Transform(window, features, Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128);

    internal void Transform(ReadOnlySpan<float> window, Span<float> features, int vectorBits)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(window.Length, channels * length);

        // Rows between zeros: each channel, then their sum, its tap sums and a kernel's output.
        var size = padding + ((channels + 3) * rowStride);
        var rented = ArrayPool<float>.Shared.Rent(size + WidestLanes);
        var rows = AlignToCacheLine(rented)[..size];
        rows.Clear();
        for (var channel = 0; channel < channels; channel++)
        {
            window.Slice(channel * length, length).CopyTo(Row(rows, channel));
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

    private Span<float> Row(Span<float> rows, int row) => rows.Slice(padding + (row * rowStride), rowStride);

    private void Run<TLanes, TVector>(Span<float> rows, Span<float> features)
        where TLanes : IFloatLanes<TVector>
        where TVector : struct
    {
        Span<float> sum = Row(rows, channels), tapSums = Row(rows, channels + 1), output = Row(rows, channels + 2), signal = default;
        var counts = mostBiases <= 256 ? stackalloc int[256] : new int[mostBiases];
        foreach (var convolution in convolutions)
        {
            var shape = convolution.Shape;
            if (!convolution.SharesChannels)
            {
                signal = Row(rows, convolution.Channels[0]);
                foreach (var channel in convolution.Channels.AsSpan(1))
                {
                    RocketLoops<TLanes, TVector>.Add(ref signal[0], ref Row(rows, channel)[0], ref sum[0], length);
                    signal = sum;
                }
            }

            if (!convolution.SharesTapSums)
            {
                RocketLoops<TLanes, TVector>.SumTaps(ref signal[0], shape.Dilation, ref tapSums[0], length);
            }

            var margin = shape.Margin();
            var positions = length - (2 * margin);
            RocketLoops<TLanes, TVector>.Convolve(ref signal[margin], ref tapSums[margin], shape.Kernel, shape.Dilation, ref output[0], positions);
            var values = output[..WholeVectors(positions)];
            values[positions..].Fill(float.NegativeInfinity);
            RocketLoops<TLanes, TVector>.CountAbove(values, convolution.Biases, counts);
            for (var index = 0; index < convolution.Biases.Length; index++)
            {
                features[convolution.Places[index]] = (float)counts[index] / positions;
            }
        }
    }

    /// <summary>The features that differ in their bias alone, and what they can reuse of the convolution before.</summary>
    private sealed class Convolution
    {
        public Convolution((int Index, RocketFeature Item)[] features, Convolution? previous)
        {
            Shape = features[0].Item;
            Channels = [.. Shape.Channels];
            Biases = [.. features.Select(feature => feature.Item.Bias)];
            Places = [.. features.Select(feature => feature.Index)];
            SharesChannels = previous is not null && Channels.SequenceEqual(previous.Channels);
            SharesTapSums = SharesChannels && previous!.Shape.Dilation == Shape.Dilation;
        }

        public RocketFeature Shape { get; }

        public int[] Channels { get; }

        public float[] Biases { get; }

        public int[] Places { get; }

        public bool SharesChannels { get; }

        public bool SharesTapSums { get; }
    }
}
