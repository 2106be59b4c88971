using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamDetect.Signal;

public static class ZScore
{
    private const double SmallestDeviation = 1e-6;

    /// <summary>Subtracts the mean and divides by the population standard deviation. A flat window becomes zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Apply(Span<float> samples)
    {
        var vectors = MemoryMarshal.Cast<float, Vector<float>>(samples);
        var rest = samples[(vectors.Length * Vector<float>.Count)..];

        // Measured from one of the samples, an offset cannot swamp the sum of squares, so one pass is enough.
        double origin = samples.IsEmpty ? 0 : samples[0];
        Vector<double> origins = new(origin), lowSums = default, highSums = default, lowSquares = default, highSquares = default;
        foreach (var vector in vectors)
        {
            Vector<double> low = Vector.WidenLower(vector) - origins, high = Vector.WidenUpper(vector) - origins;
            lowSums += low;
            highSums += high;
            lowSquares = Vector.MultiplyAddEstimate(low, low, lowSquares);
            highSquares = Vector.MultiplyAddEstimate(high, high, highSquares);
        }

        double sum = Vector.Sum(lowSums + highSums), squares = Vector.Sum(lowSquares + highSquares);
        foreach (var sample in rest)
        {
            sum += sample - origin;
            squares += (sample - origin) * (sample - origin);
        }

        var shift = sum / samples.Length;
        var deviation = Math.Sqrt((squares / samples.Length) - (shift * shift));
        var scale = deviation > SmallestDeviation ? (float)(1 / deviation) : 0;
        var mean = (float)(origin + shift);
        var meanRemainder = (float)(origin + shift - mean);
        Vector<float> means = new(mean), remainders = new(meanRemainder), scales = new(scale);
        foreach (ref var vector in vectors)
        {
            vector = (vector - means - remainders) * scales;
        }

        foreach (ref var sample in rest)
        {
            sample = (sample - mean - meanRemainder) * scale;
        }
    }
}
