using System.Runtime.CompilerServices;

namespace StreamDetect.Detection;

/// <summary>
/// MiniROCKET's inner loops at one vector width. They do not check bounds: each runs to the next whole vector,
/// and reads four dilations to either side, for which <see cref="RocketTransform"/> pads its rows.
/// </summary>
/// <remarks>
/// Loads are the limit, and one that straddles two cache lines costs double. So where a vector is half a line, the signal has a twin that lies
/// half a line further along, and each tap reads the copy in which it does not straddle. That differs between even and odd vectors, which take turns.
/// </remarks>
internal static class RocketLoops<TLanes, TVector>
    where TLanes : IFloatLanes<TVector>
    where TVector : struct
{
    private const int CacheLine = 16;

    private static bool HasTwin => TLanes.Count == CacheLine / 2;

    private static int Step
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => HasTwin ? CacheLine : TLanes.Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SumRows(ref float rows, ReadOnlySpan<int> summed, nint stride, ref float signal, nint twin)
    {
        ref var sum = ref Unsafe.Add(ref rows, summed[0] * stride);
        var rest = summed[1..];
        do
        {
            switch (rest.Length)
            {
                case 0: Sum<One>(ref sum, ref rows, rest, stride, ref signal, twin); break;
                case 1: Sum<Two>(ref sum, ref rows, rest, stride, ref signal, twin); break;
                case 2: Sum<Three>(ref sum, ref rows, rest, stride, ref signal, twin); break;
                case 3: Sum<Four>(ref sum, ref rows, rest, stride, ref signal, twin); break;
                case 4: Sum<Five>(ref sum, ref rows, rest, stride, ref signal, twin); break;
                default: Sum<Six>(ref sum, ref rows, rest, stride, ref signal, twin); break;
            }

            sum = ref signal;
            rest = rest[Math.Min(rest.Length, Five.Value)..];
        }
        while (!rest.IsEmpty);
    }

    /// <summary>Minus half the sum of all nine taps, which every kernel of a dilation shares.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SumTaps(ref float signal, nint dilation, ref float sums, nint length)
    {
        for (nint at = 0; at < length; at += TLanes.Count)
        {
            ref var middle = ref Unsafe.Add(ref signal, at);
            var all = TLanes.Add(Add(ref middle, -4 * dilation, -3 * dilation, -2 * dilation), Add(ref middle, -dilation, 0, dilation));
            all = TLanes.Add(all, Add(ref middle, 2 * dilation, 3 * dilation, 4 * dilation));
            TLanes.Store(TLanes.MultiplyAdd(all, TLanes.Broadcast(-0.5f), default), ref sums, at);
        }
    }

    /// <summary>For each bias, how many of the kernel's outputs are above it. The outputs are never stored.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Count(in RocketPass pass, ref float signal, nint twin, ref float tapSums, ref int counts)
    {
        switch (pass.BiasCount)
        {
            case 1: Count<One>(pass, ref signal, twin, ref tapSums, ref counts); break;
            case 2: Count<Two>(pass, ref signal, twin, ref tapSums, ref counts); break;
            case 3: Count<Three>(pass, ref signal, twin, ref tapSums, ref counts); break;
            case 4: Count<Four>(pass, ref signal, twin, ref tapSums, ref counts); break;
            case 5: Count<Five>(pass, ref signal, twin, ref tapSums, ref counts); break;
            default: Count<Six>(pass, ref signal, twin, ref tapSums, ref counts); break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Sum<TRows>(ref float first, ref float rows, ReadOnlySpan<int> rest, nint stride, ref float signal, nint twin)
        where TRows : IConstant
    {
        ref var second = ref Unsafe.Add(ref rows, TRows.Value > 1 ? rest[0] * stride : 0);
        ref var third = ref Unsafe.Add(ref rows, TRows.Value > 2 ? rest[1] * stride : 0);
        ref var fourth = ref Unsafe.Add(ref rows, TRows.Value > 3 ? rest[2] * stride : 0);
        ref var fifth = ref Unsafe.Add(ref rows, TRows.Value > 4 ? rest[3] * stride : 0);
        ref var sixth = ref Unsafe.Add(ref rows, TRows.Value > 5 ? rest[4] * stride : 0);
        ref var copy = ref Unsafe.Add(ref signal, twin);
        for (nint at = 0; at < stride; at += TLanes.Count)
        {
            var sum = TLanes.Load(ref first, at);
            sum = TRows.Value > 1 ? TLanes.Add(sum, TLanes.Load(ref second, at)) : sum;
            sum = TRows.Value > 2 ? TLanes.Add(sum, TLanes.Load(ref third, at)) : sum;
            sum = TRows.Value > 3 ? TLanes.Add(sum, TLanes.Load(ref fourth, at)) : sum;
            sum = TRows.Value > 4 ? TLanes.Add(sum, TLanes.Load(ref fifth, at)) : sum;
            sum = TRows.Value > 5 ? TLanes.Add(sum, TLanes.Load(ref sixth, at)) : sum;
            TLanes.Store(sum, ref signal, at);
            if (HasTwin)
            {
                TLanes.Store(sum, ref copy, at);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Count<TBiases>(in RocketPass pass, ref float signal, nint twin, ref float tapSums, ref int counts)
        where TBiases : IConstant
    {
        // Both give half the output. The weights are arguments, for the JIT would load a constant again for each vector.
        if (pass.UsesTapSums)
        {
            CountFromTapSums<TBiases>(pass, heavyWeight: 1.5f, ref signal, twin, ref tapSums, ref counts);
        }
        else
        {
            CountFromTaps<TBiases>(pass, lightWeight: -0.5f, ref signal, twin, ref counts);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void CountFromTapSums<TBiases>(in RocketPass pass, float heavyWeight, ref float signal, nint twin, ref float tapSums, ref int counts)
        where TBiases : IConstant
    {
        var weights = TLanes.Broadcast(heavyWeight);
        var tally = new Tally<TLanes, TVector, TBiases>(pass.Biases);
        for (var turn = 0; turn < Step; turn += TLanes.Count)
        {
            ref var a = ref Tap(pass, 0, turn, ref signal, twin);
            ref var b = ref Tap(pass, 1, turn, ref signal, twin);
            ref var c = ref Tap(pass, 2, turn, ref signal, twin);
            ref var all = ref Unsafe.Add(ref tapSums, pass.Margin + turn);
            nint at = 0, end = pass.Positions - turn;
            for (var last = end - TLanes.Count; at <= last; at += Step)
            {
                tally.Add(TLanes.MultiplyAdd(Add(ref a, ref b, ref c, at), weights, TLanes.Load(ref all, at)));
            }

            if (at < end)
            {
                tally.Add(TLanes.KeepFirst(TLanes.MultiplyAdd(Add(ref a, ref b, ref c, at), weights, TLanes.Load(ref all, at)), (int)(end - at)));
            }
        }

        tally.CopyTo(ref counts);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void CountFromTaps<TBiases>(in RocketPass pass, float lightWeight, ref float signal, nint twin, ref int counts)
        where TBiases : IConstant
    {
        var weights = TLanes.Broadcast(lightWeight);
        var tally = new Tally<TLanes, TVector, TBiases>(pass.Biases);
        for (var turn = 0; turn < Step; turn += TLanes.Count)
        {
            ref var a = ref Tap(pass, 0, turn, ref signal, twin);
            ref var b = ref Tap(pass, 1, turn, ref signal, twin);
            ref var c = ref Tap(pass, 2, turn, ref signal, twin);
            ref var d = ref Tap(pass, 3, turn, ref signal, twin);
            ref var e = ref Tap(pass, 4, turn, ref signal, twin);
            ref var f = ref Tap(pass, 5, turn, ref signal, twin);
            ref var g = ref Tap(pass, 6, turn, ref signal, twin);
            ref var h = ref Tap(pass, 7, turn, ref signal, twin);
            ref var i = ref Tap(pass, 8, turn, ref signal, twin);
            nint at = 0, end = pass.Positions - turn;
            for (var last = end - TLanes.Count; at <= last; at += Step)
            {
                tally.Add(TLanes.MultiplyAdd(TLanes.Add(Add(ref d, ref e, ref f, at), Add(ref g, ref h, ref i, at)), weights, Add(ref a, ref b, ref c, at)));
            }

            if (at < end)
            {
                var outputs = TLanes.MultiplyAdd(TLanes.Add(Add(ref d, ref e, ref f, at), Add(ref g, ref h, ref i, at)), weights, Add(ref a, ref b, ref c, at));
                tally.Add(TLanes.KeepFirst(outputs, (int)(end - at)));
            }
        }

        tally.CopyTo(ref counts);
    }

    /// <summary>Where a tap starts to read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref float Tap(in RocketPass pass, int tap, int turn, ref float signal, nint twin)
    {
        nint start = pass.Starts[tap] + turn;
        return ref Unsafe.Add(ref signal, HasTwin ? start + (((start >> 3) & 1) * twin) : start);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Add(ref float first, ref float second, ref float third, nint at) =>
        TLanes.Add(TLanes.Add(TLanes.Load(ref first, at), TLanes.Load(ref second, at)), TLanes.Load(ref third, at));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Add(ref float middle, nint first, nint second, nint third) =>
        TLanes.Add(TLanes.Add(TLanes.Load(ref middle, first), TLanes.Load(ref middle, second)), TLanes.Load(ref middle, third));
}
