namespace StreamDetect.Training.Diffusion;

/// <summary>How noise is added step by step, and the two ways back. Steps count from 0, and step -1 is the clean signal.</summary>
/// <remarks>DDPM: Ho and others, "Denoising Diffusion Probabilistic Models". DDIM: Song and others, "Denoising Diffusion Implicit Models".</remarks>
internal sealed class NoiseSchedule
{
    private readonly double[] beta;
    private readonly double[] alphaBar;

    public NoiseSchedule(LinearBetas betas)
    {
        beta = [.. Enumerable.Range(0, betas.Steps).Select(step => double.Lerp(betas.First, betas.Last, step / (betas.Steps - 1.0)))];
        alphaBar = new double[Steps];
        for (var step = 0; step < Steps; step++)
        {
            alphaBar[step] = AlphaBar(step - 1) * (1 - beta[step]);
        }
    }

    public int Steps => beta.Length;

    public double Beta(int step) => beta[step];

    /// <summary>The share of the variance that is still signal.</summary>
    public double AlphaBar(int step) => step < 0 ? 1 : alphaBar[step];

    public double PosteriorVariance(int step) => beta[step] * (1 - AlphaBar(step - 1)) / (1 - AlphaBar(step));

    public float[] AddNoise(float[] clean, float[] noise, int step) => Mix(Math.Sqrt(AlphaBar(step)), clean, Math.Sqrt(1 - AlphaBar(step)), noise);

    public float[] EstimateClean(float[] noisy, float[] estimatedNoise, int step) =>
        Mix(1 / Math.Sqrt(AlphaBar(step)), noisy, -Math.Sqrt((1 - AlphaBar(step)) / AlphaBar(step)), estimatedNoise);

    /// <summary>The nearest estimate of the noise that leaves a clean signal within plus or minus a peak.</summary>
    public float[] Bound(float[] noisy, float[] estimatedNoise, int step, float peak)
    {
        var clean = Array.ConvertAll(EstimateClean(noisy, estimatedNoise, step), value => Math.Clamp(value, -peak, peak));
        return Mix(1 / Math.Sqrt(1 - AlphaBar(step)), noisy, -Math.Sqrt(AlphaBar(step) / (1 - AlphaBar(step))), clean);
    }

    /// <summary>One step back, at random.</summary>
    public float[] Ddpm(float[] noisy, float[] estimatedNoise, int step, float[] freshNoise)
    {
        var scale = 1 / Math.Sqrt(1 - beta[step]);
        return Mix(1, Mix(scale, noisy, -scale * beta[step] / Math.Sqrt(1 - AlphaBar(step)), estimatedNoise), Math.Sqrt(PosteriorVariance(step)), freshNoise);
    }

    /// <summary>Back to any earlier step, without chance.</summary>
    public float[] Ddim(float[] noisy, float[] estimatedNoise, int step, int toStep) => AddNoise(EstimateClean(noisy, estimatedNoise, step), estimatedNoise, toStep);

    /// <summary>Even strides from the last step down to -1.</summary>
    public int[] Path(int strides) => [.. Enumerable.Range(0, strides + 1).Select(done => ((strides - done) * Steps / strides) - 1)];

    private static float[] Mix(double firstWeight, float[] first, double secondWeight, float[] second)
    {
        var sum = new float[first.Length];
        for (var i = 0; i < sum.Length; i++)
        {
            sum[i] = (float)((firstWeight * first[i]) + (secondWeight * second[i]));
        }

        return sum;
    }
}

/// <summary>The variance that each step adds, from the first to the last.</summary>
internal sealed record LinearBetas(int Steps, double First, double Last)
{
    public static LinearBetas Usual { get; } = new(1000, 1e-4, 0.02);
}
