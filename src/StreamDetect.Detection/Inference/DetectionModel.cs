using Microsoft.ML.OnnxRuntime;
using StreamDetect.Signal;

namespace StreamDetect.Detection;

/// <summary>A loaded model. One serves every bed, from any thread.</summary>
public sealed class DetectionModel : IWindowScorer, IDisposable
{
    // The order of float sums can flip a few of MiniROCKET's comparisons, which moves a score by far less than this.
    private const double KernelTolerance = 0.02;
    private const int ProbeRows = 2;
    private const int LargestBatch = 16;

    private readonly IWindowScorer scorer;

    private DetectionModel(ModelCard card, string sha256, InferenceProvider provider, IWindowScorer scorer) =>
        (Card, Sha256, Provider, this.scorer) = (card, sha256, provider, scorer);

    public ModelCard Card { get; }

    /// <summary>Of the whole file, in lower-case hex.</summary>
    public string Sha256 { get; }

    /// <summary>The provider in use: never <see cref="InferenceProvider.Auto"/>.</summary>
    public InferenceProvider Provider { get; }

    /// <summary>How many callers of <see cref="Score"/> at once fill a batch: 1 on the CPU. It falls to 1 if the GPU fails.</summary>
    public int BestConcurrency => Provider == InferenceProvider.Cpu ? 1 : LargestBatch;

    public int Steps => scorer.Steps;

    public int MemorySize => scorer.MemorySize;

    /// <summary>Loads a model and runs it once, so that a bad one is refused now and not at the bedside.</summary>
    public static DetectionModel Load(string path, InferenceProvider provider = InferenceProvider.Auto)
    {
        var file = ModelFile.Read(path);
        InferenceProvider[] candidates = provider == InferenceProvider.Auto ? [InferenceProvider.Cuda, InferenceProvider.WebGpu, InferenceProvider.Cpu] : [provider];
        for (var index = 0; ; index++)
        {
            try
            {
                return Open(file, candidates[index]);
            }
            catch (Exception fault) when (fault is OnnxRuntimeException or StreamDetectException or FileNotFoundException)
            {
                if (index == candidates.Length - 1)
                {
                    var name = candidates[index].ToString().ToLowerInvariant();
                    throw new StreamDetectException($"{path} cannot run on the {name} provider: {fault.Message.ReplaceLineEndings(" ").Trim()}", fault);
                }
            }
        }
    }

    public void Score(float[] windows, int rows, Span<float> scores, float[]? memory = null)
    {
        scorer.Score(windows, rows, scores, memory);
        foreach (var score in scores[..(rows * Steps)])
        {
            // A NaN would pass no threshold, and so look like a well patient.
            if (score is not (>= -1e-4f and <= 1.0001f))
            {
                throw new StreamDetectException($"the model {Card.Name} gave the score {score}, and a score must be 0 to 1");
            }
        }
    }

    public void Dispose() => (scorer as IDisposable)?.Dispose();

    private static DetectionModel Open(ModelFile file, InferenceProvider provider)
    {
        var graph = new DetectionModel(file.Card, file.Sha256, provider, new GraphScorer(file.Bytes, file.Card.Input, provider));
        try
        {
            var expected = graph.ScoreProbe();
            if (provider != InferenceProvider.Cpu || file.Ensemble is null)
            {
                return graph;
            }

            var kernel = new DetectionModel(file.Card, graph.Sha256, provider, new EnsembleScorer(file.Ensemble));
            if (graph.Steps != 1 || kernel.ScoreProbe().Zip(expected).Any(pair => Math.Abs(pair.First - pair.Second) > KernelTolerance))
            {
                throw new StreamDetectException("the MiniROCKET ensemble in its metadata does not score as its graph does");
            }

            graph.Dispose();
            return kernel;
        }
        catch
        {
            graph.Dispose();
            throw;
        }
    }

    private float[] ScoreProbe()
    {
        var random = new Random(1);
        var windows = new float[ProbeRows * Card.Input.CountGraphChannels() * Card.Input.WindowSamples];
        var amplitude = Card.Input.Scaling == InputScaling.ZScore ? 1 : 40;
        for (var index = 0; index < windows.Length; index++)
        {
            windows[index] = amplitude * (MathF.Sin(index / 5f) + random.NextSingle() - 0.5f);
        }

        var scores = new float[ProbeRows * Steps];
        Score(windows, ProbeRows, scores);
        return scores;
    }
}
