using System.Numerics.Tensors;

namespace StreamDetect.Signal;

/// <summary>Measures each side's spectrum and amplitude once a second, on a few of its channels. It allocates nothing as it runs.</summary>
public sealed class SideMeter
{
    /// <summary>For 0.5, 1, ... 20 Hz.</summary>
    public const int Bins = 40;

    private const int RateHz = 64;
    private const int WindowSamples = 2 * RateHz;
    private const int ChannelsPerSide = 4;

    // No brain makes this much. An electrode that is loose, or hops between the rails, does.
    private const float LargestMicrovolts = 2000;

    // Spread over the hemisphere, and away from the eyes.
    private static readonly string[] Preferred = ["F7-T7", "T7-P7", "F3-C3", "P3-O1", "F8-T8", "T8-P8", "F4-C4", "P4-O2"];
    private static readonly Band Wide = new(0.25, null, 2, [50, 60]);
    private static readonly Band Aeeg = new(2, 15, 2, []);
    private static readonly PowerSpectrum Spectrum = new(WindowSamples, RateHz, Bins);

    private readonly Side[] sides;
    private readonly SignalPath path;
    private readonly SlidingWindow window;
    private readonly SectionFilter aeeg;
    private readonly double[] work;
    private readonly (double Low, double High)[] extents;

    public SideMeter(ReadingMontage montage)
    {
        int[] chosen = [.. ChannelsOn(montage, Side.Left), .. ChannelsOn(montage, Side.Right)];
        sides = [.. chosen.Select(channel => montage.Sides[channel])];
        path = new SignalPath(montage.Source, Derivation.Of([.. chosen.Select(channel => montage.Derivation.Terms[channel])]), Wide, RateHz);
        window = new SlidingWindow(chosen.Length, WindowSamples, RateHz);
        aeeg = new SectionFilter(Aeeg.Design(RateHz), chosen.Length);
        (work, extents) = (new double[aeeg.Stride], new (double, double)[chosen.Length]);
    }

    /// <summary>The middle of the latest second that was measured, since the start or the last reset.</summary>
    public TimeSpan Time => path.TimeOf(path.Position - (RateHz / 2));

    public bool HasChannelsOn(Side side) => sides.Contains(side);

    /// <summary>Takes source frames from the front until a measure is due. False when they run out first.</summary>
    public bool TryAdvance(ref ReadOnlySpan<float> frames)
    {
        while (path.TryAdvance(ref frames))
        {
            Follow(path.Current, startsSecond: path.Position % RateHz == 1);
            if (window.Add(path.Current))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The means over a side's sound channels. False if it has none.</summary>
    /// <param name="density">Of the last two seconds, in square microvolts a hertz.</param>
    /// <param name="peakToPeak">Of the last second at 2 to 15 Hz, in microvolts.</param>
    public bool TryMeasure(Side side, Span<float> density, out float peakToPeak)
    {
        Span<float> samples = stackalloc float[WindowSamples];
        density.Clear();
        var (sound, sum) = (0, 0.0);
        for (var channel = 0; channel < sides.Length; channel++)
        {
            if (sides[channel] != side || !path.IsSoundSince(channel, path.Position - WindowSamples))
            {
                continue;
            }

            window.CopyTo(channel, samples);
            if (Math.Abs(TensorPrimitives.MaxMagnitude<float>(samples)) < LargestMicrovolts)
            {
                Spectrum.AddTo(density, samples);
                (sound, sum) = (sound + 1, sum + extents[channel].High - extents[channel].Low);
            }
        }

        TensorPrimitives.Divide(density, Math.Max(sound, 1), density);
        peakToPeak = (float)(sum / Math.Max(sound, 1));
        return sound > 0;
    }

    /// <summary>After a gap.</summary>
    public void Reset()
    {
        path.Reset();
        window.Reset();
        for (var channel = 0; channel < sides.Length; channel++)
        {
            aeeg.Settle(channel, 0);
        }
    }

    private static IEnumerable<int> ChannelsOn(ReadingMontage montage, Side side) => Enumerable.Range(0, montage.Channels.Count)
        .Where(channel => montage.Sides[channel] == side)
        .OrderByDescending(channel => Preferred.Contains(montage.Channels[channel]))
        .Take(ChannelsPerSide);

    private void Follow(ReadOnlySpan<float> frame, bool startsSecond)
    {
        for (var channel = 0; channel < frame.Length; channel++)
        {
            work[channel] = frame[channel];
        }

        aeeg.Filter(work);
        for (var channel = 0; channel < frame.Length; channel++)
        {
            var (value, (low, high)) = (work[channel], extents[channel]);
            extents[channel] = startsSecond ? (value, value) : (double.MinNative(low, value), double.MaxNative(high, value));
        }
    }
}
