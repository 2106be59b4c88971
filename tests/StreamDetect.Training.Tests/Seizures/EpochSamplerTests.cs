using StreamDetect.Signal;
using StreamDetect.Training.Data;
using StreamDetect.Training.Seizures;

namespace StreamDetect.Training.Tests.Seizures;

public sealed class EpochSamplerTests
{
    // Of a's ten epochs, two lie inside the seizure, two across its edges, and one touches the periodic discharges.
    private static readonly LabelledRecording[] Recordings =
        [Ward.Recording("a", 100, Ward.Seizure(25, 55), new(82, 3, "lpd")), Ward.Recording("b", 45), Ward.Recording("c", 60).WithChannels("C3-P3")];

    [Fact]
    public void Only_whole_epochs_of_one_class_are_taken()
    {
        var epochs = Sample(100);

        Assert.Equal(
            [((EpochKind.Seizure, "a"), 2), ((EpochKind.Interictal, "a"), 5), ((EpochKind.Background, "b"), 4)],
            epochs.CountBy(epoch => (epoch.Kind, epoch.Patient)).Select(entry => (entry.Key, entry.Value)));
        Assert.All(epochs, epoch => Assert.Equal([1280, 1280], epoch.Channels.Select(samples => samples.Length)));
        Assert.All(epochs, epoch => Assert.Equal(epoch.Kind == EpochKind.Seizure, epoch.Channels[1].Max() > 100));
    }

    [Fact]
    public void No_more_are_held_than_were_asked_for() => Assert.Equal([2, 3, 3], Sample(3).CountBy(epoch => epoch.Kind).Select(entry => entry.Value));

    [Fact]
    public void Balancing_takes_interictal_and_background_in_turn()
    {
        Epoch[] epochs = [.. Many(EpochKind.Seizure, 6), .. Many(EpochKind.Interictal, 2), .. Many(EpochKind.Background, 50)];

        Assert.Equal([6, 2, 4], SeizureWindows.Balance(epochs, 100, new Random(1)).CountBy(epoch => epoch.Kind).Select(entry => entry.Value));
        Assert.Equal([4, 2, 2], SeizureWindows.Balance(epochs, 8, new Random(1)).CountBy(epoch => epoch.Kind).Select(entry => entry.Value));
        Assert.Throws<StreamDetectException>(() => SeizureWindows.Balance(epochs[3..], 100, new Random(1)));

        static IEnumerable<Epoch> Many(EpochKind kind, int count) => Enumerable.Repeat(new Epoch([], kind, "a"), count);
    }

    private static List<Epoch> Sample(int most) =>
        EpochSampler.Sample(Recordings, SeizureWindows.PerChannel with { HopSeconds = 10 }, most, new Random(1), _ => { }, TestContext.Current.CancellationToken);
}
