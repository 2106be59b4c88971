using StreamDetect.Training.Spikes;

namespace StreamDetect.Training.Classifiers;

internal enum NetworkKind
{
    /// <summary>Wang's network, which has a trainer of its own.</summary>
    Sc,
    Inception,
    MiniRocket,
    S4d,
}

/// <summary>The defaults are sizes that one core trains in seconds.</summary>
internal sealed record ClassifierSettings
{
    public NetworkKind Network { get; init; } = NetworkKind.Inception;

    /// <summary><see cref="LossKind.Bce"/> or <see cref="LossKind.ApLoss"/>.</summary>
    public LossKind Loss { get; init; } = LossKind.Bce;

    /// <summary>The filters of each InceptionTime branch, or S4D's channels.</summary>
    public int Width { get; init; } = 8;

    /// <summary>InceptionTime's modules, or S4D's layers.</summary>
    public int Blocks { get; init; } = 3;

    /// <summary>MiniROCKET's, rounded down to a multiple of 84.</summary>
    public int Features { get; init; } = 2016;

    /// <summary>Passes over the training windows.</summary>
    public int Epochs { get; init; } = 10;

    public int BatchSize { get; init; } = 64;

    public double LearningRate { get; init; } = 5e-3;

    public int Threads { get; init; } = 1;

    /// <summary>The paper gives no sizes, so these are the defaults of each network's own code.</summary>
    public static ClassifierSettings Paper(NetworkKind network) => new()
    {
        Network = network,
        Width = network == NetworkKind.S4d ? 128 : 32,
        Blocks = network == NetworkKind.S4d ? 4 : 6,
        Features = 10_000,
        Epochs = 50,
        LearningRate = 1e-3,
    };
}
