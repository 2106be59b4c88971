using static TorchSharp.torch;

namespace StreamDetect.Training.Spikes;

/// <summary>What an <see cref="EpochLoop"/> learns from.</summary>
internal interface ITrainingSet
{
    int Positives { get; }

    /// <summary>The dataset of each negative.</summary>
    IReadOnlyList<string> NegativeDatasets { get; }

    byte[] KeyOfNegative(int index, SaxKey key);

    /// <summary>The network's input, unvaried.</summary>
    Tensor Windows(Pick[] picks);

    /// <summary>One for each pick, with a gradient.</summary>
    Tensor Logits(ScNetwork network, Pick[] picks, double dropoutRate);

    /// <summary>Null without validation patients.</summary>
    Validation? Validate(ScNetwork network);
}

/// <summary>A positive or a negative, by its place among its own kind.</summary>
internal readonly record struct Pick(int Index, bool IsDischarge);
