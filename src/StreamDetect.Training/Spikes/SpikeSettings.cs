using StreamDetect.Detection;
using StreamDetect.Signal;

namespace StreamDetect.Training.Spikes;

internal sealed record SpikeSettings
{
    public const int RateHz = 512;
    public const int WindowSamples = 768;

    /// <summary>A discharge has a field, so its score is the mean log-odds of this many channels, the strongest.</summary>
    public const int PooledChannels = 3;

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

    public int Width { get; init; } = 32;

    public int Blocks { get; init; } = 3;

    public int Stride { get; init; } = 16;

    public int Epochs { get; init; } = 10;

    public int BatchSize { get; init; } = 32;

    public double LearningRate { get; init; } = 0.05;

    public double Dropout { get; init; } = 0.1;

    /// <summary>Where the ramp of negatives for each positive stops.</summary>
    public int NegativeRatio { get; init; } = 3;

    public double Beta { get; init; } = 1;

    public KeptWeights Keep { get; init; } = KeptWeights.Best;

    public int SimulatedPatients { get; init; }

    public int Folds { get; init; } = 4;

    /// <summary>The threshold must hold every dataset without marks to this rate.</summary>
    public double FalseSpikesPerHour { get; init; } = 20;

    public int Seed { get; init; } = 1;

    public int Threads { get; init; } = 1;

    public static SpikeRule Rule(double threshold) => new() { Threshold = threshold, PooledChannels = PooledChannels, SeparationSeconds = 0.3 };

    public ScShape Shape => new(Channels: 1, WindowSamples, Width, Blocks, Stride);
}
