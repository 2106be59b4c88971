using StreamDetect.Signal;

namespace StreamDetect.Training.Spikes;

/// <summary>Trains one network on some patients' recordings.</summary>
internal sealed class SpikeTrainer
{
    private readonly EpochLoop loop;

    /// <param name="validation">Other patients than those of <paramref name="training"/>. They choose the best epoch, and may be none when it is not kept.</param>
    public SpikeTrainer(SpikeSettings settings, IReadOnlyList<SpikeRecording> training, IReadOnlyList<SpikeRecording> validation)
    {
        if (!HasBothKinds(training) || (settings.Keep == KeptWeights.Best && !HasBothKinds(validation)))
        {
            throw new StreamDetectException("The training and the validation patients each need marked discharges and background.");
        }

        var random = new CountingRandom(settings.Seed);
        loop = new EpochLoop(settings, settings.Montage is null ? new BagSet(settings, training, validation, random) : WindowSet.Centred(training, validation), random);
    }

    /// <summary>Leaves the network with the weights that the settings keep, and returns the last epoch in them.</summary>
    /// <param name="slot">Makes the run resume after a kill.</param>
    public int Train(ScNetwork network, Action<double> progress, RunSlot slot, CancellationToken cancellation) => loop.Run(network, progress, slot, cancellation).KeptEpoch;

    private static bool HasBothKinds(IReadOnlyList<SpikeRecording> recordings) => Example.Discharges(recordings).Length > 0 && Example.Backgrounds(recordings).Length > 0;
}
