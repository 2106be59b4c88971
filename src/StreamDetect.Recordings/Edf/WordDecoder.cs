using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamDetect.Recordings.Edf;

/// <summary>
/// Scales 16-bit samples in single precision, to within a unit in the last place. It counts from the stored value that is
/// nearest to 0 µV, so that no large offset has to cancel, and carries what the gain loses in rounding.
/// </summary>
internal readonly struct WordDecoder
{
    private readonly int zero;
    private readonly float gain;
    private readonly float gainRemainder;
    private readonly float valueAtZero;

    public WordDecoder(EdfScale scale)
    {
        zero = (int)Math.Clamp(Math.Round(-scale.Offset / scale.Gain), short.MinValue, short.MaxValue);
        gain = (float)scale.Gain;
        gainRemainder = (float)(scale.Gain - gain);
        valueAtZero = (float)((zero * scale.Gain) + scale.Offset);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Decode(ReadOnlySpan<short> stored, Span<float> values)
    {
        var words = MemoryMarshal.Cast<short, Vector<short>>(stored);
        ref var value = ref MemoryMarshal.GetReference(values[..stored.Length]);
        Vector<float> gains = new(gain), remainders = new(gainRemainder), atZero = new(valueAtZero);
        var zeros = new Vector<int>(zero);
        foreach (ref readonly var word in words)
        {
            Vector<float> low = Vector.ConvertToSingle(Vector.WidenLower(word) - zeros), high = Vector.ConvertToSingle(Vector.WidenUpper(word) - zeros);
            Vector.MultiplyAddEstimate(low, gains, Vector.MultiplyAddEstimate(low, remainders, atZero)).StoreUnsafe(ref value);
            Vector.MultiplyAddEstimate(high, gains, Vector.MultiplyAddEstimate(high, remainders, atZero)).StoreUnsafe(ref value, (nuint)Vector<float>.Count);
            value = ref Unsafe.Add(ref value, Vector<short>.Count);
        }

        for (var i = words.Length * Vector<short>.Count; i < stored.Length; i++)
        {
            float steps = stored[i] - zero;
            values[i] = float.MultiplyAddEstimate(steps, gain, float.MultiplyAddEstimate(steps, gainRemainder, valueAtZero));
        }
    }
}
