using Microsoft.ML.OnnxRuntime;
using StreamDetect.Detection.Gpu;
using StreamDetect.Signal;

namespace StreamDetect.Detection;

/// <summary>A loaded model. One serves every bed, from any thread.</summary>
public sealed class DetectionModel : IWindowScorer, IDisposable
{
    private readonly List<string> warnings = [];
    private readonly IWindowScorer cpu;
    private (InferenceProvider Provider, GpuScorer Scorer)? gpu;

    private DetectionModel(ModelFile file, IWindowScorer cpu) => (Card, Sha256, this.cpu) = (file.Card, file.Sha256, cpu);

    public ModelCard Card { get; }

    /// <summary>Of the whole file, in lower-case hex.</summary>
    public string Sha256 { get; }

    /// <summary>The provider in use now: never <see cref="InferenceProvider.Auto"/>.</summary>
    public InferenceProvider Provider => gpu is { Scorer.Queue.Fault: null, Provider: var provider } ? provider : InferenceProvider.Cpu;

    /// <summary>How many callers of <see cref="Score"/> at once fill a batch: 1 on the CPU. It falls to 1 if the GPU fails.</summary>
    public int BestConcurrency => gpu is { Scorer: { Queue.Fault: null } scorer } ? scorer.MostBeds : 1;

    /// <summary>Set once the GPU has failed and the CPU has taken over, in words for the user.</summary>
    public string? GpuFault => gpu is { Scorer.Queue.Fault: { } why, Provider: var provider }
        ? $"The GPU ({provider.Word()}) failed, so the model {Card.Name} now runs on the CPU: {why}."
        : null;

    /// <summary>What loading found that makes the model slower than it could be.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    public int Steps => cpu.Steps;

    public int MemorySize => cpu.MemorySize;

    /// <summary>Loads a model and runs it once, so that a bad one is refused now and not at the bedside.</summary>
    public static DetectionModel Load(string path, InferenceProvider provider = InferenceProvider.Auto)
    {
        var file = ModelFile.Read(path);
        DetectionModel? model = null;
        try
        {
            // A GPU needs the CPU too, as its yardstick and its stand-in.
            model = new DetectionModel(file, OpenOnCpu(file));
            if (provider == InferenceProvider.Auto)
            {
                model.MoveToAnyGpu(file);
            }
            else if (provider != InferenceProvider.Cpu)
            {
                model.MoveTo(provider, file);
            }

            return model;
        }
        catch (Exception fault) when (IsRefusal(fault))
        {
            model?.Dispose();
            throw new StreamDetectException(Refusal(path, model is null ? InferenceProvider.Cpu : provider, fault), fault);
        }
    }

    public void Score(float[] windows, int rows, Span<float> scores, float[]? memory = null)
    {
        (gpu?.Scorer ?? cpu).Score(windows, rows, scores, memory);
        RequirePossible(Card, scores[..(rows * Steps)]);
    }

    /// <summary>How many batches the GPU has run since this was last asked.</summary>
    public long TakeGpuBatchCount() => gpu?.Scorer.Queue.TakeBatchCount() ?? 0;

    public void Dispose()
    {
        gpu?.Scorer.Dispose();
        (cpu as IDisposable)?.Dispose();
    }

    internal static float? FindImpossible(ReadOnlySpan<float> scores)
    {
        foreach (var score in scores)
        {
            // A NaN would pass no threshold, and so look like a well patient.
            if (score is not (>= -1e-4f and <= 1.0001f))
            {
                return score;
            }
        }

        return null;
    }

    internal static void RequirePossible(ModelCard card, ReadOnlySpan<float> scores)
    {
        if (FindImpossible(scores) is { } score)
        {
            throw new StreamDetectException($"the model {card.Name} gave the score {score}, and a score must be 0 to 1");
        }
    }

    private static bool IsRefusal(Exception fault) => fault is OnnxRuntimeException or StreamDetectException or FileNotFoundException;

    private static string Refusal(string model, InferenceProvider provider, Exception fault) =>
        $"{model} cannot run on the {provider.Word()} provider: {fault.Message.ReplaceLineEndings(" ").Trim()}";

    private static IWindowScorer OpenOnCpu(ModelFile file)
    {
        var graph = new GraphScorer(file.Bytes, file.Card.Input);
        try
        {
            var probe = new ProbeWindow(file.Card.Input);
            var expected = probe.ScoreWith(graph);
            RequirePossible(file.Card, expected);
            if (file.Ensemble is null)
            {
                return graph;
            }

            var kernel = new EnsembleScorer(file.Ensemble);
            if (!ProbeWindow.Agree(probe.ScoreWith(kernel), expected))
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

    private void MoveToAnyGpu(ModelFile file)
    {
        foreach (var provider in GpuHardware.Providers)
        {
            try
            {
                MoveTo(provider, file);
                return;
            }
            catch (Exception fault) when (IsRefusal(fault))
            {
                warnings.Add(Refusal($"The model {Card.Name}", provider, fault));
            }
        }
    }

    private void MoveTo(InferenceProvider provider, ModelFile file)
    {
        var (scorer, found) = GpuTrial.Open(file, provider, cpu);
        gpu = (provider, scorer);
        warnings.AddRange(found);
    }
}
