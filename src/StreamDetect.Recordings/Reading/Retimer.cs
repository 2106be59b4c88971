using System.Numerics;

namespace StreamDetect.Recordings.Reading;

/// <summary>
/// Stretches one segment to an exact number of frames, by Lanczos interpolation. A polyphase filter rounds its ratio, and here the
/// ratio's last digits are the point: a clock that is 50 ppm off is 4 s off in a day.
/// </summary>
internal sealed class Retimer
{
    private const int Lobes = 8;
    private const int StepsPerLobe = 2048;

    private static readonly float[] Kernel =
    [
        .. Enumerable.Range(0, (Lobes + 2) * StepsPerLobe).Select(i => (double)i / StepsPerLobe)
            .Select(x => (float)(x == 0 ? 1 : x >= Lobes ? 0 : Lobes * double.SinPi(x) * double.SinPi(x / Lobes) / (Math.PI * Math.PI * x * x))),
    ];

    private readonly FrameReader read;
    private readonly long storedFrames;
    private readonly long frames;
    private readonly double step;
    private readonly int reach;
    private readonly int stride;
    private readonly int slots;
    private readonly float[] recent;
    private readonly float[] sums;
    private long taken;

    public Retimer(FrameReader read, int width, long storedFrames, long frames)
    {
        (this.read, this.storedFrames, this.frames) = (read, storedFrames, frames);
        step = (double)storedFrames / frames;
        reach = (int)Math.Ceiling(Lobes * Math.Max(1, step));
        stride = (width + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;
        slots = (int)BitOperations.RoundUpToPowerOf2((uint)(2 * reach));
        (recent, sums) = (new float[slots * stride], new float[stride]);
    }

    /// <summary>Frames must be asked for in order. The last one uses up the segment, as the reach is longer than a step.</summary>
    public void Make(long index, Span<float> frame)
    {
        var at = (double)index * storedFrames / frames;
        var middle = (long)at;
        for (; taken <= Math.Min(middle + reach, storedFrames - 1); taken++)
        {
            read(recent.AsSpan(Slot(taken), frame.Length));
        }

        // Summing differences keeps a flat channel exactly flat, and a DC offset out of the rounding.
        Array.Clear(sums);
        var (centre, weights, scale) = (Slot(middle), 0f, StepsPerLobe / Math.Max(1, step));
        for (var tap = middle - reach + 1; tap <= middle + reach; tap++)
        {
            var (weight, row) = (Kernel[(int)((Math.Abs(tap - at) * scale) + 0.5)], Slot(Math.Clamp(tap, 0, storedFrames - 1)));
            weights += weight;
            for (var i = 0; i < stride; i += Vector<float>.Count)
            {
                (new Vector<float>(sums, i) + (weight * (new Vector<float>(recent, row + i) - new Vector<float>(recent, centre + i)))).CopyTo(sums, i);
            }
        }

        for (var i = 0; i < frame.Length; i++)
        {
            frame[i] = recent[centre + i] + (sums[i] / weights);
        }
    }

    private int Slot(long frame) => (int)(frame & (slots - 1)) * stride;
}
