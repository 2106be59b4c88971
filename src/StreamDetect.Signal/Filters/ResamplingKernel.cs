using System.Collections.Concurrent;

namespace StreamDetect.Signal;

/// <summary>The anti-aliasing filter for a ratio Up / Down, a Kaiser-windowed sinc, laid out by phase. Beds of one rate share it.</summary>
internal sealed class ResamplingKernel
{
    private const int ZeroCrossings = 10;
    private const double KaiserBeta = 5;

    // Every whole rate to 5 kHz is exact within this. Other rates are met to about a part in 10,000 at worst.
    private const int LargestFactor = 5000;
    private const int MostKept = 32;

    private static readonly ConcurrentDictionary<(int Up, int Down), ResamplingKernel> Kept = new();

    private readonly TapPair[][] phases;

    private ResamplingKernel(int up, int down)
    {
        Up = up;
        Down = down;
        var factor = Math.Max(up, down);
        HalfLength = factor == 1 ? 0 : ZeroCrossings * factor;
        TapsPerPhase = ((2 * HalfLength) + up) / up;
        var prototype = Enumerable.Range(-HalfLength, (2 * HalfLength) + 1)
            .Select(offset => offset == 0 ? Bessel0(KaiserBeta) : Sinc((double)offset / factor) * Kaiser((double)offset / HalfLength))
            .ToArray();
        var scale = up / prototype.Sum();
        var taps = new float[up * TapsPerPhase];
        for (var index = 0; index < prototype.Length; index++)
        {
            taps[(index % up * TapsPerPhase) + TapsPerPhase - 1 - (index / up)] = (float)(prototype[index] * scale);
        }

        // Every second tap of a half-band filter is zero, and costs nothing here.
        phases =
        [
            .. taps.Chunk(TapsPerPhase).Select(phase => phase.Index().Where(tap => tap.Item != 0).Chunk(2)
                .Select(pair => new TapPair(pair[0].Index, pair[0].Item, pair[^1].Index, pair.Length == 2 ? pair[1].Item : 0)).ToArray()),
        ];
    }

    public int Up { get; }

    public int Down { get; }

    /// <summary>The filter's delay, in samples of the source rate times Up.</summary>
    public int HalfLength { get; }

    public int TapsPerPhase { get; }

    public static ResamplingKernel For(double fromHz, double toHz)
    {
        // Rates come from the network, so the cache must not grow with them.
        if (Kept.Count > MostKept)
        {
            Kept.Clear();
        }

        return Kept.GetOrAdd(NearestRatio(toHz / fromHz), ratio => new ResamplingKernel(ratio.Up, ratio.Down));
    }

    /// <summary>The taps of a phase that are not zero.</summary>
    public ReadOnlySpan<TapPair> Phase(int phase) => phases[phase];

    private static (int Up, int Down) NearestRatio(double ratio)
    {
        (int Up, int Down, double Error) best = (1, 1, double.MaxValue);
        for (var down = 1; down <= LargestFactor && best.Error > 1e-12; down++)
        {
            var up = (int)Math.Clamp(Math.Round(ratio * down), 1, LargestFactor);
            var error = Math.Abs(((double)up / down) - ratio);
            best = error < best.Error - 1e-15 ? (up, down, error) : best;
        }

        return (best.Up, best.Down);
    }

    private static double Sinc(double x) => double.SinPi(x) / (Math.PI * x);

    private static double Kaiser(double x) => Bessel0(KaiserBeta * Math.Sqrt(1 - (x * x)));

    private static double Bessel0(double x)
    {
        double sum = 1, term = 1;
        for (var k = 1; term > sum * 1e-17; k++)
        {
            term *= x * x / (4 * k * k);
            sum += term;
        }

        return sum;
    }
}
