using StreamDetect.Detection;
using StreamDetect.Signal;

namespace StreamDetect.Training.Seizures;

internal static class SeizureWindows
{
    /// <summary>The band ends under 30 Hz because CHB-MIT's excerpts do: above it, a model could tell the dataset and not the seizure.</summary>
    public static ModelInput PerChannel { get; } = new()
    {
        Montage = "double-banana",
        Channels = ChannelMode.PerChannel,
        RateHz = 128,
        Band = new Band(1, 25, 4, [50, 60]),
        WindowSeconds = 10,
        HopSeconds = 2,
        Scaling = InputScaling.Microvolts,
    };

    public static ModelCard Card(string description, ModelInput input, SeizureRule rule) =>
        new() { Name = "seizure", Task = ModelTask.Seizure, Description = description, Input = input, Seizure = rule };

    /// <summary>Equally many epochs with and without a seizure. The latter are interictal and background in turn.</summary>
    public static Epoch[] Balance(IReadOnlyList<Epoch> epochs, int most, Random random)
    {
        var shuffled = epochs.ToArray();
        random.Shuffle(shuffled);
        var byKind = shuffled.ToLookup(epoch => epoch.Kind);
        Epoch[] seizures = [.. byKind[EpochKind.Seizure]];
        Epoch[] others = [.. byKind[EpochKind.Interictal].Index().Concat(byKind[EpochKind.Background].Index()).OrderBy(entry => entry.Index).Select(entry => entry.Item)];
        var each = Math.Min(most / 2, Math.Min(seizures.Length, others.Length));
        return each >= 4
            ? [.. seizures.Take(each), .. others.Take(each)]
            : throw new StreamDetectException($"Training needs 4 or more windows inside seizures and as many outside. The data has {seizures.Length} and {others.Length}.");
    }
}
