using System.Numerics.Tensors;

namespace StreamDetect.Signal;

/// <summary>The lowest bins of a Hann periodogram. For so few, dot products with a shared table need no transform and no scratch memory.</summary>
internal sealed class PowerSpectrum
{
    private readonly (float[] Cosine, float[] Sine)[] waves;

    public PowerSpectrum(int samples, double rateHz, int bins)
    {
        var hann = Enumerable.Range(0, samples).Select(at => Math.Pow(double.SinPi((double)at / samples), 2)).ToArray();
        var scale = Math.Sqrt(2 / (rateHz * hann.Sum(weight => weight * weight)));
        waves = [.. Enumerable.Range(1, bins).Select(bin => (Wave(bin, double.CosPi), Wave(bin, double.SinPi)))];

        float[] Wave(int bin, Func<double, double> shape) => [.. hann.Select((weight, at) => (float)(scale * weight * shape(2.0 * bin * at / samples)))];
    }

    /// <summary>Adds the one-sided power density of each bin, from the first above 0 Hz.</summary>
    public void AddTo(Span<float> density, ReadOnlySpan<float> window)
    {
        for (var bin = 0; bin < waves.Length; bin++)
        {
            float real = TensorPrimitives.Dot<float>(window, waves[bin].Cosine), imaginary = TensorPrimitives.Dot<float>(window, waves[bin].Sine);
            density[bin] += (real * real) + (imaginary * imaginary);
        }
    }
}
