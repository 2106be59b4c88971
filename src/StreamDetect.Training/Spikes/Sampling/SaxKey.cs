using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;

namespace StreamDetect.Training.Spikes;

/// <summary>Sums up a window's shape as bits that run from coarse to fine, so that sorting by them groups like windows.</summary>
internal sealed class SaxKey(int segments = 16, int bits = 8)
{
    private const double FlatDeviation = 1e-6;

    private readonly double[] breakpoints =
        [.. Enumerable.Range(1, (1 << bits) - 1).Select(rank => rank == 1 << (bits - 1) ? 0 : Normal.InvCDF(0, 1, (double)rank / (1 << bits)))];

    /// <summary>The top bit of every symbol, then the next bit of every symbol, and so on, packed from each byte's top.</summary>
    /// <param name="window">Channel after channel.</param>
    public byte[] Of(ReadOnlySpan<double> window, int channels)
    {
        var symbols = Symbols(window, channels);
        var key = new byte[((symbols.Length * bits) + 7) / 8];
        for (int bit = bits - 1, at = 0; bit >= 0; bit--)
        {
            foreach (var symbol in symbols)
            {
                key[at / 8] |= (byte)(((symbol >> bit) & 1) << (7 - (at % 8)));
                at++;
            }
        }

        return key;
    }

    public byte[] Of(ReadOnlySpan<float> window, int channels)
    {
        var exact = new double[window.Length];
        TensorPrimitives.ConvertChecked<float, double>(window, exact);
        return Of(exact, channels);
    }

    /// <summary>For each segment of each z-scored channel, how many breakpoints lie strictly below its mean.</summary>
    public int[] Symbols(ReadOnlySpan<double> window, int channels)
    {
        var length = window.Length / channels;
        var symbols = new int[channels * segments];
        for (var channel = 0; channel < channels; channel++)
        {
            var samples = window.Slice(channel * length, length);
            var (mean, deviation) = (TensorPrimitives.Average(samples), TensorPrimitives.StdDev(samples));
            for (var segment = 0; segment < segments; segment++)
            {
                var level = TensorPrimitives.Average(samples.Slice(segment * (length / segments), length / segments));
                var found = Array.BinarySearch(breakpoints, deviation > FlatDeviation ? (level - mean) / deviation : 0);
                symbols[(channel * segments) + segment] = found < 0 ? ~found : found;
            }
        }

        return symbols;
    }
}
