using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamDetect.Signal;

/// <summary>
/// Streams all channels to another rate. Output 0 lines up with input 0, so times need no correction;
/// the price is that an output waits for ten more samples of the slower rate.
/// </summary>
internal sealed class PolyphaseResampler
{
    public const int MostFramesPerWrite = 64;

    private readonly ResamplingKernel kernel;
    private readonly int stride;

    // The latest frames, in order. When it is full, those that are still needed move to the front.
    private readonly ArraySegment<float> history;
    private int storedFrames;
    private long inputs;
    private long newestInputNeeded;
    private int phase;

    public PolyphaseResampler(double fromHz, double toHz, int channels)
    {
        kernel = ResamplingKernel.For(fromHz, toHz);
        stride = Lanes.RoundUp(channels);
        history = Lanes.Allocate<float>(2 * (kernel.TapsPerPhase + MostFramesPerWrite) * stride);
        Reset();
    }

    public double InputsPerOutput => (double)kernel.Down / kernel.Up;

    public long OutputsFor(long inputCount) => ((inputCount * kernel.Up) + kernel.Down - 1) / kernel.Down;

    /// <summary>How many more inputs the next so many outputs wait for. 0 or less if none.</summary>
    public long InputsFor(int outputs) => newestInputNeeded + ((phase + ((outputs - 1L) * kernel.Down)) / kernel.Up) + 1 - inputs;

    public void Reset()
    {
        history.AsSpan().Clear();
        (inputs, storedFrames) = (0, kernel.TapsPerPhase);
        (newestInputNeeded, phase) = Math.DivRem(kernel.HalfLength, kernel.Up);
    }

    /// <summary>Takes padded frames. Call only while there is no output to read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(ReadOnlySpan<double> values, int frames)
    {
        if ((storedFrames + frames) * stride > history.Count)
        {
            history.AsSpan((storedFrames - kernel.TapsPerPhase) * stride, kernel.TapsPerPhase * stride).CopyTo(history);
            storedFrames = kernel.TapsPerPhase;
        }

        var wide = MemoryMarshal.Cast<double, Vector<double>>(values);
        var slots = MemoryMarshal.Cast<float, Vector<float>>(history.AsSpan(storedFrames * stride, frames * stride));
        for (var slot = 0; slot < slots.Length; slot++)
        {
            slots[slot] = Vector.Narrow(wide[2 * slot], wide[(2 * slot) + 1]);
        }

        storedFrames += frames;
        inputs += frames;
    }

    /// <summary>Writes the padded frames that are ready, up to so many, and says how many.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Read(Span<float> frames, int most)
    {
        var (wholeStep, phaseStep) = Math.DivRem(kernel.Down, kernel.Up);
        var (count, vectors) = (0, stride / Vector<float>.Count);
        var stored = MemoryMarshal.Cast<float, Vector<float>>(history.AsSpan());
        var outputs = MemoryMarshal.Cast<float, Vector<float>>(frames);
        for (; count < most && newestInputNeeded < inputs; count++)
        {
            var oldest = storedFrames - (int)(inputs - 1 - newestInputNeeded) - kernel.TapsPerPhase;
            Convolve(kernel.Phase(phase), stored.Slice(oldest * vectors, kernel.TapsPerPhase * vectors), outputs.Slice(count * vectors, vectors));
            phase += phaseStep;
            var carry = phase >= kernel.Up ? 1 : 0;
            phase -= carry * kernel.Up;
            newestInputNeeded += wholeStep + carry;
        }

        return count;
    }

    // Three vectors hold the usual montages, and share each tap. A channel's sum is the same in either loop.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Convolve(ReadOnlySpan<TapPair> taps, Span<Vector<float>> recent, Span<Vector<float>> output)
    {
        var (lane, frameBytes) = (0, (nint)output.Length * Vector<byte>.Count);
        for (; lane + 3 <= output.Length; lane += 3)
        {
            ref var column = ref recent[lane];
            Vector<float> even0 = default, even1 = default, even2 = default, odd0 = default, odd1 = default, odd2 = default;
            foreach (ref readonly var pair in taps)
            {
                ref var even = ref Unsafe.AddByteOffset(ref column, pair.EvenFrame * frameBytes);
                ref var odd = ref Unsafe.AddByteOffset(ref column, pair.OddFrame * frameBytes);
                Vector<float> evenWeight = new(pair.EvenWeight), oddWeight = new(pair.OddWeight);
                even0 = Vector.MultiplyAddEstimate(evenWeight, even, even0);
                even1 = Vector.MultiplyAddEstimate(evenWeight, Unsafe.Add(ref even, 1), even1);
                even2 = Vector.MultiplyAddEstimate(evenWeight, Unsafe.Add(ref even, 2), even2);
                odd0 = Vector.MultiplyAddEstimate(oddWeight, odd, odd0);
                odd1 = Vector.MultiplyAddEstimate(oddWeight, Unsafe.Add(ref odd, 1), odd1);
                odd2 = Vector.MultiplyAddEstimate(oddWeight, Unsafe.Add(ref odd, 2), odd2);
            }

            (output[lane], output[lane + 1], output[lane + 2]) = (even0 + odd0, even1 + odd1, even2 + odd2);
        }

        for (; lane < output.Length; lane++)
        {
            ref var column = ref recent[lane];
            Vector<float> even = default, odd = default;
            foreach (ref readonly var pair in taps)
            {
                even = Vector.MultiplyAddEstimate(new(pair.EvenWeight), Unsafe.AddByteOffset(ref column, pair.EvenFrame * frameBytes), even);
                odd = Vector.MultiplyAddEstimate(new(pair.OddWeight), Unsafe.AddByteOffset(ref column, pair.OddFrame * frameBytes), odd);
            }

            output[lane] = even + odd;
        }
    }
}
