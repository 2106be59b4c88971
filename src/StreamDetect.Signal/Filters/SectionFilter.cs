using System.Numerics;
using System.Runtime.InteropServices;

namespace StreamDetect.Signal;

/// <summary>
/// Second-order sections in transposed direct form II, over all channels at once.
/// In double precision: a 0.5 Hz edge at 5 kHz under a 200 mV offset is beyond single.
/// </summary>
internal sealed class SectionFilter
{
    // Without this, the state of a flat channel decays into subnormal numbers, which are a hundred times slower.
    private const double SubnormalGuard = 1e-100;

    private readonly Biquad[] sections;
    private readonly double[] state;

    public SectionFilter(Biquad[] sections, int channels)
    {
        this.sections = sections;
        Stride = Lanes.RoundUp(channels);
        state = new double[sections.Length * 2 * Stride];
    }

    /// <summary>The length of a frame: the channels, padded to whole vectors.</summary>
    public int Stride { get; }

    /// <summary>Sets a channel as if this value had always been there, so that an offset causes no start-up transient.</summary>
    public void Settle(int channel, double value)
    {
        for (var index = 0; index < sections.Length; index++)
        {
            var (b0, b1, b2, a1, a2) = sections[index];
            var output = value * (b0 + b1 + b2) / (1 + a1 + a2);
            state[(2 * index * Stride) + channel] = output - (b0 * value);
            state[(((2 * index) + 1) * Stride) + channel] = (b2 * value) - (a2 * output);
            value = output;
        }
    }

    public void Filter(Span<double> frame)
    {
        var values = MemoryMarshal.Cast<double, Vector<double>>(frame[..Stride]);
        var delays = MemoryMarshal.Cast<double, Vector<double>>(state.AsSpan());
        var guard = new Vector<double>(SubnormalGuard);
        foreach (ref readonly var section in sections.AsSpan())
        {
            Vector<double> b0 = new(section.B0), b1 = new(section.B1), b2 = new(section.B2), a1 = new(section.A1), a2 = new(section.A2);
            var first = delays[..values.Length];
            var second = delays.Slice(values.Length, values.Length);
            delays = delays[(2 * values.Length)..];
            for (var lane = 0; lane < values.Length; lane++)
            {
                var input = values[lane];
                var output = (b0 * input) + first[lane];
                first[lane] = (b1 * input) - (a1 * output) + second[lane];
                second[lane] = (b2 * input) - (a2 * output) + guard;
                values[lane] = output;
            }
        }
    }
}
