using System.Numerics;
using System.Runtime.InteropServices;

namespace StreamDetect.Signal;

/// <summary>
/// Streams all channels to another rate. Output 0 lines up with input 0, so times need no correction;
/// the price is that an output waits for ten more samples of the slower rate.
/// </summary>
internal sealed class PolyphaseResampler
{
    private readonly ResamplingKernel kernel;
    private readonly int stride;

    // Each frame is stored twice, one ring apart, so the latest frames are always one run of memory.
    private readonly float[] history;
    private int oldestSlot;
    private long inputs;
    private long newestInputNeeded;
    private int phase;

    public PolyphaseResampler(double fromHz, double toHz, int channels)
    {
        kernel = ResamplingKernel.For(fromHz, toHz);
        stride = Lanes.RoundUp(channels);
        history = new float[2 * kernel.TapsPerPhase * stride];
        Reset();
    }

    public bool HasOutput => inputs > newestInputNeeded;

    public double InputsPerOutput => (double)kernel.Down / kernel.Up;

    public long OutputsFor(long inputCount) => ((inputCount * kernel.Up) + kernel.Down - 1) / kernel.Down;

    public void Reset()
    {
        Array.Clear(history);
        inputs = 0;
        (newestInputNeeded, phase) = Math.DivRem(kernel.HalfLength, kernel.Up);
    }

    /// <summary>Takes one padded frame. Call only while there is no output to read.</summary>
    public void Write(ReadOnlySpan<double> frame)
    {
        var wide = MemoryMarshal.Cast<double, Vector<double>>(frame);
        var slot = MemoryMarshal.Cast<float, Vector<float>>(history.AsSpan(oldestSlot * stride, stride));
        var twin = MemoryMarshal.Cast<float, Vector<float>>(history.AsSpan((oldestSlot + kernel.TapsPerPhase) * stride, stride));
        for (var lane = 0; lane < slot.Length; lane++)
        {
            slot[lane] = twin[lane] = Vector.Narrow(wide[2 * lane], wide[(2 * lane) + 1]);
        }

        oldestSlot = oldestSlot + 1 == kernel.TapsPerPhase ? 0 : oldestSlot + 1;
        inputs++;
    }

    public void Read(Span<float> frame)
    {
        var taps = kernel.Phase(phase);
        var recent = MemoryMarshal.Cast<float, Vector<float>>(history.AsSpan(oldestSlot * stride, taps.Length * stride));
        var output = MemoryMarshal.Cast<float, Vector<float>>(frame[..stride]);
        for (var lane = 0; lane < output.Length; lane++)
        {
            var sum = Vector<float>.Zero;
            for (int tap = 0, at = lane; tap < taps.Length; tap++, at += output.Length)
            {
                sum += recent[at] * taps[tap];
            }

            output[lane] = sum;
        }

        (var advance, phase) = Math.DivRem(phase + kernel.Down, kernel.Up);
        newestInputNeeded += advance;
    }
}
