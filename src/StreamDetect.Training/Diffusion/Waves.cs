using MathNet.Numerics.Distributions;
using StreamDetect.Signal;

namespace StreamDetect.Training.Diffusion;

internal static class Waves
{
    public static float[] Noise(int length, Random random) => [.. Normal.Samples(random, 0, 1).Take(length).Select(value => (float)value)];

    public static float[] ZScored(ReadOnlySpan<float> window)
    {
        var copy = window.ToArray();
        ZScore.Apply(copy);
        return copy;
    }

    /// <summary>Up to so many of the items, at random and each once.</summary>
    public static T[] Drawn<T>(this IEnumerable<T> items, int most, Random random)
    {
        var shuffled = items.ToArray();
        random.Shuffle(shuffled);
        return shuffled[..Math.Min(most, shuffled.Length)];
    }
}
