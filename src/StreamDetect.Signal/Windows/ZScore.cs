namespace StreamDetect.Signal;

public static class ZScore
{
    private const double SmallestDeviation = 1e-6;

    /// <summary>Subtracts the mean and divides by the population standard deviation. A flat window becomes zeros.</summary>
    public static void Apply(Span<float> samples)
    {
        double sum = 0, squares = 0;
        foreach (var sample in samples)
        {
            sum += sample;
        }

        var mean = sum / samples.Length;
        foreach (var sample in samples)
        {
            squares += (sample - mean) * (sample - mean);
        }

        var deviation = Math.Sqrt(squares / samples.Length);
        var scale = deviation > SmallestDeviation ? 1 / deviation : 0;
        foreach (ref var sample in samples)
        {
            sample = (float)((sample - mean) * scale);
        }
    }
}
