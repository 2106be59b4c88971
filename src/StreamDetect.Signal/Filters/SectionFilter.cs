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
    // Without this, the state of a flat channel decays into subnormal numbers, which are a hundred times slower.
    private const double SubnormalGuard = 1e-100;

    // A section waits on its own last output. Three together fill that wait, and their state still fits the registers.
    private const int SectionsPerPass = 3;
    private const int Width = LeadGroup.Count;
    private const int WeightsPerSection = 5;

    private static readonly Biquad PassThrough = new(1, 0, 0, 0, 0);

    private readonly Biquad[] sections;
    private readonly ArraySegment<double> weights;

    // [group, section, delay, lane]
    private readonly ArraySegment<double> state;
    private readonly int groups;

    public SectionFilter(Biquad[] sections, int channels)
    {
        this.sections = [.. sections, .. Enumerable.Repeat(PassThrough, (SectionsPerPass - (sections.Length % SectionsPerPass)) % SectionsPerPass)];
        (Stride, groups) = (Lanes.RoundUp(channels), (channels + Width - 1) / Width);
        state = Lanes.Allocate<double>(groups * this.sections.Length * 2 * Width);
        weights = Lanes.Allocate<double>(this.sections.Length * WeightsPerSection * Width);
        this.sections.SelectMany(section => new[] { section.B0, section.B1, section.B2, -section.A1, -section.A2 })
            .SelectMany(weight => Enumerable.Repeat(weight, Width)).ToArray().CopyTo(weights.AsSpan());
    }

    /// <summary>The length of a frame: the channels, padded to whole vectors.</summary>
    public int Stride { get; }

    /// <summary>Sets a channel as if this value had always been there, so that an offset causes no start-up transient.</summary>
    public void Settle(int channel, double value)
    {
        var delays = DelaysOf(channel / Width)[(channel % Width)..];
        for (var index = 0; index < sections.Length; index++)
        {
            var (b0, b1, b2, a1, a2) = sections[index];
            var output = value * (b0 + b1 + b2) / (1 + a1 + a2);
            delays[2 * index * Width] = output - (b0 * value);
            delays[((2 * index) + 1) * Width] = (b2 * value) - (a2 * output);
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
        var length = frames == 0 ? 0 : ((frames - 1) * Stride) + Width;
        ref var first = ref MemoryMarshal.GetReference(values[..length]);
        var allDelays = MemoryMarshal.Cast<double, Vector256<double>>(DelaysOf(group));
        var allWeights = MemoryMarshal.Cast<double, Vector256<double>>(weights.AsSpan());
        var stride = (nuint)Stride;
        for (var section = 0; section < sections.Length; section += SectionsPerPass)
        {
            var delays = allDelays.Slice(2 * section, 2 * SectionsPerPass);
            ref var weight = ref allWeights[WeightsPerSection * section];
            Vector256<double> early1 = delays[0], early2 = delays[1], middle1 = delays[2], middle2 = delays[3], late1 = delays[4], late2 = delays[5];
            for (nuint at = 0; at < (nuint)length; at += stride)
            {
                var value = Step(Vector256.LoadUnsafe(ref first, at), ref weight, 0, ref early1, ref early2);
                value = Step(value, ref weight, WeightsPerSection, ref middle1, ref middle2);
                Step(value, ref weight, 2 * WeightsPerSection, ref late1, ref late2).StoreUnsafe(ref first, at);
            }

            (delays[0], delays[1], delays[2], delays[3], delays[4], delays[5]) = (early1, early2, middle1, middle2, late1, late2);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Step(Vector256<double> input, ref Vector256<double> weights, int b0, ref Vector256<double> first, ref Vector256<double> second)
    {
        var output = Vector256.MultiplyAddEstimate(input, Unsafe.Add(ref weights, b0), first);
        first = Vector256.MultiplyAddEstimate(output, Unsafe.Add(ref weights, b0 + 3), Vector256.MultiplyAddEstimate(input, Unsafe.Add(ref weights, b0 + 1), second));
        second = Vector256.MultiplyAddEstimate(
            output, Unsafe.Add(ref weights, b0 + 4), Vector256.MultiplyAddEstimate(input, Unsafe.Add(ref weights, b0 + 2), Vector256.Create(SubnormalGuard)));
        return output;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> DelaysOf(int group) => state.AsSpan(group * sections.Length * 2 * Width, sections.Length * 2 * Width);
}
