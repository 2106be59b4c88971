using System.Text.Json.Serialization;
using StreamDetect.Detection;
using StreamDetect.Signal;

namespace StreamDetect.Training.Spikes;

internal sealed record SpikeSettings
{
    public const int RateHz = 512;
    public const int WindowSamples = 768;

    /// <summary>A discharge has a field, so its score is the mean log-odds of this many channels, the strongest.</summary>
    public const int PooledChannels = 3;

    /// <summary>Of the F-score that the losses and the choice of an epoch aim at.</summary>
    public const double Beta = 1;

    // With one score a window, the hop is the time resolution.
    private const double WholeWindowHopSeconds = 0.125;

    public static ModelInput Input { get; } = new()
    {
        Montage = "double-banana",
        Channels = ChannelMode.PerChannel,
        RateHz = RateHz,
        Band = new Band(LowHz: 1, HighHz: 50, Order: 4, NotchHz: [50, 60]),
        WindowSeconds = (double)WindowSamples / RateHz,
        HopSeconds = 0.5,
        Scaling = InputScaling.ZScore,
    };

    /// <summary>As published, but for the montage: the paper's five depth channels differ from patient to patient.</summary>
    public static SpikeSettings Paper { get; } = new()
    {
        Montage = "F7-T7 C3-P3 Fz-Cz C4-P4 F8-T8",
        Width = 256,
        Blocks = 7,
        Stride = 1,
        Epochs = 100,
        BatchSize = 256,
        LearningRate = 0.01,
        WarmUpRate = 0.01,
        Dropout = 0.5,
        NegativeRatio = null,
        Sampling = SamplingKind.SeaSam,
        Keep = KeptWeights.Best,
    };

    /// <summary>Fixed channels, seen at once and scored by the whole-window head. Null scores any channels one at a time.</summary>
    public string? Montage { get; init; }

    public int Width { get; init; } = 32;

    public int Blocks { get; init; } = 3;

    public int Stride { get; init; } = 16;

    public int Epochs { get; init; } = 10;

    public int BatchSize { get; init; } = 32;

    public double LearningRate { get; init; } = 0.05;

    /// <summary>Null warms up at <see cref="LearningRate"/>.</summary>
    public double? WarmUpRate { get; init; }

    public LossKind Loss { get; init; } = LossKind.SaSu;

    public SamplingKind Sampling { get; init; } = SamplingKind.Hard;

    /// <summary>Epochs without a better validation F1 after which training stops.</summary>
    public int? Patience { get; init; }

    public double Dropout { get; init; } = 0.1;

    /// <summary>Where SaSu's ramp of negatives for each positive stops, if short of the effective number.</summary>
    public double? NegativeRatio { get; init; } = 3;

    public KeptWeights Keep { get; init; } = KeptWeights.Best;

    public int SimulatedPatients { get; init; }

    public int Folds { get; init; } = 4;

    /// <summary>The threshold must hold every dataset without marks to this rate.</summary>
    public double FalseSpikesPerHour { get; init; } = 20;

    public int Seed { get; init; } = 1;

    public int Threads { get; init; } = 1;

    public static SpikeRule Rule(double threshold) => new() { Threshold = threshold, PooledChannels = PooledChannels, SeparationSeconds = 0.3 };

    [JsonIgnore]
    public ScShape Shape => new(DescribeInput().CountGraphChannels(), WindowSamples, Width, Blocks, Stride);

    public ModelInput DescribeInput() => Montage is null ? Input : Input with { Montage = Montage, Channels = ChannelMode.Fixed, HopSeconds = WholeWindowHopSeconds };
}
