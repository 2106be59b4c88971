using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamDetect.Signal;

/// <summary>
/// Second-order sections in transposed direct form II, over four channels at once.
/// In double precision: a 0.5 Hz edge at 5 kHz under a 200 mV offset is beyond single.
/// </summary>
internal sealed class SectionFilter
{
    // A section waits on its own last output, so several run together: as many as can keep their state in registers.
    private const int MostSectionsPerPass = 6;
    private const int Width = LeadGroup.Count;
    private const int WeightsPerSection = 4;

    // Without this, the state of a flat channel decays into subnormal numbers, which are a hundred times slower.
    // A constant would be loaded again at each use.
    private readonly double subnormalGuard = 1e-100;

    // Each has a B0 of 1, which saves a multiplication. Their gains are applied together, to the input.
    private readonly Biquad[] sections;
    private readonly double gain;
    private readonly ArraySegment<double> weights;

    // [group, section, delay, lane]
    private readonly ArraySegment<double> state;
    private readonly int groups;

    public SectionFilter(Biquad[] sections, int channels)
    {
        this.sections = [.. sections.Select(section => section with { B0 = 1, B1 = section.B1 / section.B0, B2 = section.B2 / section.B0 })];
        gain = sections.Aggregate(1.0, (product, section) => product * section.B0);
        (Stride, groups) = (Lanes.RoundUp(channels), (channels + Width - 1) / Width);
        state = Lanes.Allocate<double>(groups * sections.Length * 2 * Width);
        weights = Lanes.Allocate<double>(sections.Length * WeightsPerSection * Width);
        this.sections.SelectMany(section => new[] { section.B1, -section.A1, section.B2, -section.A2 })
            .SelectMany(weight => Enumerable.Repeat(weight, Width)).ToArray().CopyTo(weights.AsSpan());
    }

    /// <summary>A number of sections that the compiler knows.</summary>
    private interface ICount
    {
        static abstract int Value { get; }
    }

    /// <summary>The length of a frame: the channels, padded to whole vectors.</summary>
    public int Stride { get; }

    /// <summary>Sets a channel as if this value had always been there, so that an offset causes no start-up transient.</summary>
    public void Settle(int channel, double value)
    {
        var delays = DelaysOf(channel / Width);
        value *= gain;
        for (var index = 0; index < sections.Length; index++)
        {
            var (b0, b1, b2, a1, a2) = sections[index];
            var output = value * (b0 + b1 + b2) / (1 + a1 + a2);
            delays[(2 * index * Width) + (channel % Width)] = output - (b0 * value);
            delays[(((2 * index) + 1) * Width) + (channel % Width)] = (b2 * value) - (a2 * output);
            value = output;
        }
    }

    public void Filter(Span<double> frame)
    {
        for (var group = 0; group < groups; group++)
        {
            Filter(group, frame[(group * Width)..], frames: 1);
        }
    }

    /// <summary>Filters one group of four channels in place. The values start with the group's own in the first frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Filter(int group, Span<double> values, int frames)
    {
        values = values[..(frames == 0 ? 0 : ((frames - 1) * Stride) + Width)];
        var delays = MemoryMarshal.Cast<double, Vector256<double>>(DelaysOf(group));
        var factors = MemoryMarshal.Cast<double, Vector256<double>>(weights.AsSpan());
        for (var done = 0; done < sections.Length;)
        {
            ref var weight = ref factors[WeightsPerSection * done];
            ref var delay = ref delays[2 * done];
            var scale = done == 0 ? gain : 1;
            done += (sections.Length - done) switch
            {
                1 => Pass<One>(values, scale, ref weight, ref delay),
                2 => Pass<Next<One>>(values, scale, ref weight, ref delay),
                3 => Pass<Next<Next<One>>>(values, scale, ref weight, ref delay),
                4 => Pass<Next<Next<Next<One>>>>(values, scale, ref weight, ref delay),
                5 => Pass<Next<Next<Next<Next<One>>>>>(values, scale, ref weight, ref delay),
                _ => Pass<Most>(values, scale, ref weight, ref delay),
            };
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Step<TCount>(
        int section, Vector256<double> input, ref Vector256<double> weights, Vector256<double> guard, ref Vector256<double> first, ref Vector256<double> second)
        where TCount : struct, ICount
    {
        if (section >= TCount.Value)
        {
            return input;
        }

        var output = input + first;
        first = Vector256.MultiplyAddEstimate(input, Unsafe.Add(ref weights, WeightsPerSection * section), second);
        second = Vector256.MultiplyAddEstimate(input, Unsafe.Add(ref weights, (WeightsPerSection * section) + 2), guard);
        first = Vector256.MultiplyAddEstimate(output, Unsafe.Add(ref weights, (WeightsPerSection * section) + 1), first);
        second = Vector256.MultiplyAddEstimate(output, Unsafe.Add(ref weights, (WeightsPerSection * section) + 3), second);
        return output;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Load<TCount>(ref Vector256<double> delays, int index)
        where TCount : struct, ICount => index < 2 * TCount.Value ? Unsafe.Add(ref delays, index) : default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<TCount>(ref Vector256<double> delays, int section, Vector256<double> first, Vector256<double> second)
        where TCount : struct, ICount
    {
        if (section < TCount.Value)
        {
            Unsafe.Add(ref delays, 2 * section) = first;
            Unsafe.Add(ref delays, (2 * section) + 1) = second;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int Pass<TCount>(Span<double> values, double scale, ref Vector256<double> factors, ref Vector256<double> delays)
        where TCount : struct, ICount
    {
        Vector256<double> a1 = Load<TCount>(ref delays, 0), a2 = Load<TCount>(ref delays, 1), b1 = Load<TCount>(ref delays, 2), b2 = Load<TCount>(ref delays, 3);
        Vector256<double> c1 = Load<TCount>(ref delays, 4), c2 = Load<TCount>(ref delays, 5), d1 = Load<TCount>(ref delays, 6), d2 = Load<TCount>(ref delays, 7);
        Vector256<double> e1 = Load<TCount>(ref delays, 8), e2 = Load<TCount>(ref delays, 9), f1 = Load<TCount>(ref delays, 10), f2 = Load<TCount>(ref delays, 11);
        Vector256<double> scales = Vector256.Create(scale), guard = Vector256.Create(subnormalGuard);
        ref var first = ref MemoryMarshal.GetReference(values);
        for (nuint at = 0, stride = (nuint)Stride; at < (nuint)values.Length; at += stride)
        {
            var value = Step<TCount>(0, Vector256.LoadUnsafe(ref first, at) * scales, ref factors, guard, ref a1, ref a2);
            value = Step<TCount>(1, value, ref factors, guard, ref b1, ref b2);
            value = Step<TCount>(2, value, ref factors, guard, ref c1, ref c2);
            value = Step<TCount>(3, value, ref factors, guard, ref d1, ref d2);
            value = Step<TCount>(4, value, ref factors, guard, ref e1, ref e2);
            Step<TCount>(5, value, ref factors, guard, ref f1, ref f2).StoreUnsafe(ref first, at);
        }

        Store<TCount>(ref delays, 0, a1, a2);
        Store<TCount>(ref delays, 1, b1, b2);
        Store<TCount>(ref delays, 2, c1, c2);
        Store<TCount>(ref delays, 3, d1, d2);
        Store<TCount>(ref delays, 4, e1, e2);
        Store<TCount>(ref delays, 5, f1, f2);
        return TCount.Value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> DelaysOf(int group) => state.AsSpan(group * sections.Length * 2 * Width, sections.Length * 2 * Width);

    private struct One : ICount
    {
        public static int Value => 1;
    }

    private struct Next<TCount> : ICount
        where TCount : struct, ICount
    {
        public static int Value => TCount.Value + 1;
    }

    private struct Most : ICount
    {
        public static int Value => MostSectionsPerPass;
    }
}
