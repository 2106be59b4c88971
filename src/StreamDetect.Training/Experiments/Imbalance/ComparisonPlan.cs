using StreamDetect.Training.Spikes;

namespace StreamDetect.Training.Experiments;

internal sealed record ComparisonPlan(string Montage, IReadOnlyList<int> Ratios, int MostNegatives, int Seeds, int Epochs, int Width, int Blocks, int Threads)
{
    /// <summary>The paper's recipe with random draws, made small. Short runs need smaller batches, and a narrow network less dropout.</summary>
    public SpikeSettings ToSettings() => SpikeSettings.Paper with
    {
        Montage = Montage,
        Width = Width,
        Blocks = Blocks,
        Stride = 4,
        Epochs = Epochs,
        BatchSize = 128,
        LearningRate = 0.05,
        WarmUpRate = null,
        Dropout = 0.1,
        Sampling = SamplingKind.Random,
        Keep = KeptWeights.Last,
    };
}

/// <param name="Change">What it does to the plan's settings, given the negatives for each positive.</param>
internal sealed record Contender(string Name, Func<SpikeSettings, int, SpikeSettings> Change);

/// <summary>One trained network, and how it did on other patients.</summary>
internal sealed record Trial(string Method, int Ratio, int Seed, int Positives, int Negatives, int TestPositives, int TestNegatives, double F1, double AveragePrecision);
