using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Detection.Tests.Spikes;

public sealed class ShippedSpikeModelTests : IDetectionListener
{
    private static readonly string ModelPath = Path.Combine(Outside.RepositoryRoot, "models", "spike.onnx");
    private readonly List<Spike> spikes = [];

    [Fact]
    public void The_file_is_small_and_its_card_states_the_licence_and_results()
    {
        var card = ModelFile.ReadCard(ModelPath);

        Assert.InRange(new FileInfo(ModelPath).Length, 1, 5_000_000);
        Assert.Equal((512, 768), (card.Input.RateHz, card.Input.WindowSamples));
        Assert.Contains(card.TrainingData, data => data is { Name: "grond", Licence: "CC BY-NC" });
        Assert.Contains(card.Results, result => result.Name == "discharge F1");
    }

    [Theory]
    [InlineData(0.3, 4.4, 9.3)]
    [InlineData(1, 0.5, 5.25)]
    public void Simulated_spikes_are_found_once_each_at_their_focus(double firstSeconds, double everySeconds, double lengthSeconds)
    {
        using var eeg = Simulate(firstSeconds, everySeconds, lengthSeconds);
        using var model = DetectionModel.Load(ModelPath, InferenceProvider.Cpu);

        new Pipeline(model, eeg.Layout, this).Run(eeg, cancellation: TestContext.Current.CancellationToken);

        Close.Equal(eeg.Truth.Select(mark => mark.MiddleSeconds), spikes.Select(spike => spike.Time.TotalSeconds), 0.15);
        Assert.All(spikes, spike => Assert.Contains(spike.Channels, channel => channel.Contains("T7", StringComparison.Ordinal)));
    }

    [Fact]
    public void Three_electrodes_at_the_focus_are_enough()
    {
        using var eeg = Simulate(firstSeconds: 2, everySeconds: 3, lengthSeconds: 10);
        using var model = DetectionModel.Load(ModelPath, InferenceProvider.Cpu);
        string[] labels = [.. eeg.Layout.Labels.Select(label => ChannelLabel.Parse(label).Name is "F7" or "T7" or "P7" ? label : "ECG")];
        var pipeline = new Pipeline(model, eeg.Layout with { Labels = labels }, this);

        pipeline.Run(eeg, cancellation: TestContext.Current.CancellationToken);

        Assert.Equal(["F7-T7", "T7-P7"], pipeline.Channels);
        Close.Equal([2.0, 5, 8], spikes.Select(spike => spike.Time.TotalSeconds), 0.15);
    }

    [Fact]
    public void Real_sleep_gives_at_most_30_false_spikes_an_hour()
    {
        using var model = DetectionModel.Load(ModelPath, InferenceProvider.Cpu);

        var nights = Heard.FromSleep(model);

        Assert.InRange(nights.Sum(night => night.Windows.Count(window => !float.IsNaN(window.Score))), 17_000, 18_000);
        Assert.InRange(nights.Sum(night => night.Spikes.Count) / 2.5, 0, 30);
    }

    void IDetectionListener.OnSpike(Spike spike) => spikes.Add(spike);

    private static SimulatedEeg Simulate(double firstSeconds, double everySeconds, double lengthSeconds) => new(new SimulationPlan
    {
        Seed = 1,
        Duration = TimeSpan.FromSeconds(lengthSeconds),
        ArtefactsPerMinute = 0,
        Events =
        [
            new PlannedEvent(ActivityKind.Spike, TimeSpan.FromSeconds(firstSeconds))
            {
                RepeatEvery = TimeSpan.FromSeconds(everySeconds), Electrode = "T7", Microvolts = 200,
            },
        ],
    });
}
