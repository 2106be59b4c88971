using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace StreamDetect.Training.Diffusion;

/// <summary>Whether samples lie nearer to the training windows than the real windows of other patients do.</summary>
/// <param name="SampleDistance">The median, over the samples, of the distance to the nearest training window.</param>
/// <param name="HeldOutDistance">The same for the held-out windows.</param>
/// <param name="CopyDistance">Half of the held-out windows' 5th percentile.</param>
/// <param name="Copies">The samples that are no further than that.</param>
internal sealed record CopyCheck(double SampleDistance, double HeldOutDistance, double CopyDistance, int Copies)
{
    private const int MostShiftSamples = 32;

    // Rounding keeps even an exact copy this far from its source.
    private const double LeastCopyDistance = 0.01;

    public static CopyCheck Of(float[][] samples, float[][] training, float[][] heldOut)
    {
        double[] own = [.. Nearest(samples, training).Select(match => match.Distance)], others = [.. Nearest(heldOut, training).Select(match => match.Distance)];
        var limit = Math.Max(LeastCopyDistance, others.Quantile(0.05) / 2);
        return new CopyCheck(own.Median(), others.Median(), limit, own.Count(distance => distance <= limit));
    }

    /// <summary>
    /// Slides each window's middle along every training window, either way up. The distance is the root mean square of the difference of the
    /// two z-scored pieces: 0 for a copy at any gain and offset, and 1.41 without any correlation.
    /// </summary>
    public static (int Index, double Distance)[] Nearest(float[][] windows, float[][] training)
    {
        var length = training[0].Length - (2 * MostShiftSamples);
        float[][] middles = [.. windows.Select(window => Waves.ZScored(window.AsSpan(MostShiftSamples, length)))];
        var best = new (int Index, float Product)[windows.Length];
        foreach (var (index, source) in training.Index())
        {
            for (var start = 0; start <= 2 * MostShiftSamples; start++)
            {
                var piece = Waves.ZScored(source.AsSpan(start, length));
                for (var row = 0; row < middles.Length; row++)
                {
                    var product = Math.Abs(TensorPrimitives.Dot(middles[row], piece));
                    best[row] = product > best[row].Product ? (index, product) : best[row];
                }
            }
        }

        return [.. best.Select(match => (match.Index, Math.Sqrt(2 * Math.Max(0, 1 - ((double)match.Product / length)))))];
    }
}
