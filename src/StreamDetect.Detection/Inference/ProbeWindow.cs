namespace StreamDetect.Detection;

/// <summary>A made-up window, on which two ways to run a model are compared.</summary>
internal sealed class ProbeWindow
{
    // The order of float sums can flip a few of MiniROCKET's comparisons, which moves a score by far less than this.
    private const double Tolerance = 0.02;

    public ProbeWindow(ModelInput input)
    {
        var random = new Random(1);
        var amplitude = input.Scaling == InputScaling.ZScore ? 1 : 40;
        Rows = input.Channels == ChannelMode.Fixed ? 1 : 2;
        Samples = new float[Rows * input.CountGraphChannels() * input.WindowSamples];
        for (var index = 0; index < Samples.Length; index++)
        {
            Samples[index] = amplitude * (MathF.Sin(index / 5f) + random.NextSingle() - 0.5f);
        }
    }

    public int Rows { get; }

    public float[] Samples { get; }

    public static bool Agree(Span<float> scores, float[] expected) =>
        scores.Length == expected.Length && scores.ToArray().Zip(expected).All(pair => Math.Abs(pair.First - pair.Second) <= Tolerance);

    public float[] ScoreWith(IWindowScorer scorer)
    {
        var scores = new float[Rows * scorer.Steps];
        scorer.Score(Samples, Rows, scores);
        return scores;
    }
}
