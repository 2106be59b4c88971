using StreamDetect.Recordings;
using StreamDetect.Training.Data;
using StreamDetect.Training.Discharges;

namespace StreamDetect.Training.Tests.Discharges;

public sealed class DischargeWindowsTests
{
    [Fact]
    public void Tuev_gives_its_classed_seconds_on_their_channels_and_nothing_else()
    {
        using var scratch = new ScratchFolder();
        using var eeg = new SimulatedEeg(new SimulationPlan { Duration = TimeSpan.FromSeconds(14) });
        EdfWriter.Write(scratch.PathOf("edf/train/aaaaaaar/aaaaaaar_00000001.edf"), eeg);
        scratch.Write("edf/train/aaaaaaar/aaaaaaar_00000001.rec", "1,2,3,1\n2,2,3,1\n4,5,6,3\n4,6,7,3\n0,9,10,4\n3,11,12,6");

        var windows = DischargeWindows.Read([scratch.Root], seed: 1, cancellation: TestContext.Current.CancellationToken);

        Assert.Equal(
            [(0, "spsw", true, 1), (0, "spsw", true, 2), (1, "pled", true, 4), (2, "pled", true, 4), (3, "eyem", false, 0), (4, "bckg", false, 3)],
            windows.OrderBy(window => window.Epoch).Select(window => (window.Epoch, window.EventType, window.IsPositive, ChannelOf(window))));
        Assert.All(windows, window => Assert.Equal(DischargeWindows.Length, window.Samples.Sum(sample => sample * sample), 0.1));
    }

    [Fact]
    public void A_mark_without_channels_takes_its_clips_type_and_the_sharpest_channels()
    {
        var plan = new SimulationPlan { Duration = TimeSpan.FromSeconds(10), Events = [new PlannedEvent(ActivityKind.Spike, TimeSpan.FromSeconds(7)) { Electrode = "T7" }] };
        using var eeg = new SimulatedEeg(plan);
        RecordingEvent[] rows = [new(0, 10, "lpd"), new(0, 5, RecordingEvent.Unlabelled), eeg.Truth.Single(row => row.IsSpike) with { Channels = [] }];

        var windows = Read(new LabelledRecording("clip", "ward", "anna", new EventsFile(rows, 10), () => new SimulatedEeg(plan)), mostEpochs: 100);

        var positives = windows.FindAll(window => window.IsPositive);
        Assert.Equal(["pled", "pled", "pled"], positives.Select(window => window.EventType));
        Assert.Contains("T7", Signal.Montage.Parse("tcp-20").Channels[ChannelOf(positives[0])], StringComparison.Ordinal);
        Assert.Equal([4, 4], windows.Except(positives).CountBy(window => window.Epoch).Select(epoch => epoch.Value));
    }

    [Theory]
    [InlineData("grda", 10)]
    [InlineData("gpd", 0)]
    [InlineData("sz", 0)]
    public void Rhythms_are_background_but_unmarked_discharges_and_seizures_are_not(string type, int seconds) =>
        Assert.Equal(seconds, EpochLabels.Of([new RecordingEvent(0, 10, type)], 10).Count);

    [Fact]
    public void A_long_recording_gives_no_more_epochs_than_asked() =>
        Assert.Equal(7, Read(Ward.Recording("anna", 60), mostEpochs: 7).DistinctBy(window => window.Epoch).Count());

    private static int ChannelOf(DischargeWindow window) => window.EpochChannels!.ToList().IndexOf(window.Samples);

    private static List<DischargeWindow> Read(LabelledRecording recording, int mostEpochs) =>
        DischargeWindows.Read([recording], seed: 1, mostEpochs, null, null, TestContext.Current.CancellationToken);
}
