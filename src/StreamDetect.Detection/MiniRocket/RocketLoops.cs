using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamDetect.Detection;

/// <summary>
/// MiniROCKET's inner loops at one vector width. They do not check bounds: each runs to the next whole vector,
/// and reads four dilations to either side, for which <see cref="RocketTransform"/> pads its rows.
/// </summary>
internal static class RocketLoops<TLanes, TVector>
    where TLanes : IFloatLanes<TVector>
    where TVector : struct
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(ref float left, ref float right, ref float sum, nint length)
    {
        for (nint at = 0; at < length; at += TLanes.Count)
        {
            TLanes.Store(TLanes.Add(TLanes.Load(ref left, at), TLanes.Load(ref right, at)), ref sum, at);
        }
    }

    /// <summary>The sum of all nine taps, which every kernel of a dilation shares.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SumTaps(ref float signal, nint dilation, ref float sums, nint length)
    {
        for (nint at = 0; at < length; at += TLanes.Count)
        {
            ref var middle = ref Unsafe.Add(ref signal, at);
            var all = TLanes.Add(Three(ref middle, -4 * dilation, -3 * dilation, -2 * dilation), Three(ref middle, -dilation, 0, dilation));
            TLanes.Store(TLanes.Add(all, Three(ref middle, 2 * dilation, 3 * dilation, 4 * dilation)), ref sums, at);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Convolve(ref float signal, ref float tapSums, int kernel, nint dilation, ref float output, nint length)
    {
        var taps = RocketKernels.HeavyTaps[kernel];
        nint first = (taps.First - RocketKernels.Reach) * dilation;
        nint second = (taps.Second - RocketKernels.Reach) * dilation;
        nint third = (taps.Third - RocketKernels.Reach) * dilation;
        for (nint at = 0; at < length; at += TLanes.Count)
        {
            TLanes.Store(TLanes.Weigh(Three(ref Unsafe.Add(ref signal, at), first, second, third), TLanes.Load(ref tapSums, at)), ref output, at);
        }
    }

    /// <summary>For each bias, how many values are above it. The values must end on a whole vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void CountAbove(ReadOnlySpan<float> values, ReadOnlySpan<float> biases, Span<int> counts)
    {
        var vectors = MemoryMarshal.Cast<float, TVector>(values);
        var index = 0;
        for (; index + 2 <= biases.Length; index += 2)
        {
            TVector first = TLanes.Broadcast(biases[index]), second = TLanes.Broadcast(biases[index + 1]);
            int aboveFirst = 0, aboveSecond = 0;
            foreach (var vector in vectors)
            {
                aboveFirst += TLanes.CountGreater(vector, first);
                aboveSecond += TLanes.CountGreater(vector, second);
            }

            (counts[index], counts[index + 1]) = (aboveFirst, aboveSecond);
        }

        if (index < biases.Length)
        {
            var last = TLanes.Broadcast(biases[index]);
            var above = 0;
            foreach (var vector in vectors)
            {
                above += TLanes.CountGreater(vector, last);
            }

            counts[index] = above;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Three(ref float middle, nint first, nint second, nint third) =>
        TLanes.Add(TLanes.Add(TLanes.Load(ref middle, first), TLanes.Load(ref middle, second)), TLanes.Load(ref middle, third));
}
