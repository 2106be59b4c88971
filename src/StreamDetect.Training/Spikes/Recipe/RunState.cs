using System.Runtime.InteropServices;

namespace StreamDetect.Training.Spikes;

/// <summary>One network's training after an epoch.</summary>
/// <param name="Kept">The weights to leave in the network if this epoch is the last.</param>
/// <param name="Live">Null once the run is over.</param>
internal sealed record RunState(IReadOnlyList<EpochRecord> Curve, PackedWeights Kept, int KeptEpoch, LiveState? Live);

/// <summary>All that the next epoch depends on.</summary>
internal sealed record LiveState(PackedWeights Weights, byte[] Optimiser, long Draws, byte[] TorchRandom, IReadOnlyList<ScoredNegative> SamplerMemory);

/// <param name="Epoch">From 1. The warm-up ends at 0.</param>
internal sealed record EpochRecord(int Epoch, double LearningRate, int Negatives, double TrainingLoss, double? ValidationLoss, double? ValidationFBeta);

/// <summary>Weights by name, as their bytes, which JSON keeps exactly and in little room.</summary>
internal sealed record PackedWeights(Dictionary<string, byte[]> Bytes)
{
    public static PackedWeights Of(Dictionary<string, float[]> weights) =>
        new(weights.ToDictionary(pair => pair.Key, pair => MemoryMarshal.AsBytes(pair.Value.AsSpan()).ToArray()));

    public Dictionary<string, float[]> Unpack() => Bytes.ToDictionary(pair => pair.Key, pair => MemoryMarshal.Cast<byte, float>(pair.Value).ToArray());
}

/// <summary>Where a run starts from, if it has been begun before, and where it leaves its state after each epoch.</summary>
internal sealed record RunSlot(RunState? Saved, Action<RunState> Save);
