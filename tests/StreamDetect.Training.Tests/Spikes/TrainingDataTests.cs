using StreamDetect.Detection;
using StreamDetect.Recordings;
using StreamDetect.Training.Spikes;

namespace StreamDetect.Training.Tests.Spikes;

public sealed class TrainingDataTests
{
    private const int Length = SpikeSettings.WindowSamples, Steps = 48;

    [Fact]
    public void A_plain_bag_is_the_window_that_the_bedside_sees()
    {
        var eeg = SimulatedSpikes.WithSpikes(seed: 1);
        var live = new List<float[]>();
        using var source = eeg.Open();
        new WindowCutter(SpikeSettings.Input, source.Layout, window =>
        {
            live.Add(new float[Length]);
            window.CopyTo(channel: 2, live[^1]);
        }).Run(source);

        var example = new Example(Assert.Single(SpikeRecordingReader.Read(SpikeSettings.Input, eeg)), (10 * SpikeSettings.Input.HopSamples) + (Length / 2), IsDischarge: false);
        var bag = new BagCutter(Steps, [], new Random(1)).Plain(example);

        Close.Equal(live[10], bag.Samples[(2 * Length)..(3 * Length)], 0.005);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2000)]
    [InlineData(5119)]
    public void However_a_bag_is_varied_its_label_stays_on_the_discharge(int mark)
    {
        var recording = Bumps([mark], []);
        var cutter = new BagCutter(Steps, Example.Backgrounds([recording]), new Random(1));

        Assert.All(Enumerable.Range(0, 50).Select(_ => cutter.Varied(Example.Discharges([recording])[0])), bag =>
        {
            Assert.True(bag.CountedSteps[bag.Samples.Index().MaxBy(sample => Math.Abs(sample.Item)).Index * Steps / Length]);
            Assert.InRange(bag.CountedSteps.Count(counted => counted), 1, 9);
        });
    }

    [Fact]
    public void No_background_is_taken_from_a_discharge_or_an_unlabelled_span()
    {
        var backgrounds = Example.Backgrounds([Bumps([3200], [(0, 2560)])]);

        Assert.NotEmpty(backgrounds);
        Assert.All(backgrounds, example => Assert.True(example.CentreSample > 2560 && Math.Abs(example.CentreSample - 3200) >= 128));
    }

    [Fact]
    public void Seizures_and_gaps_count_as_unlabelled_for_spikes()
    {
        var recording = Ward.Recording("a", 60, Ward.Seizure(5, 15)) with { Segments = [new(0, 20), new(30, 30)] };

        Assert.Equal([(5, 15), (20, 30)], recording.SpikeReference().Where(row => row.IsUnlabelled).Select(row => (row.OnsetSeconds, row.EndSeconds)));
    }

    [Fact]
    public void Every_patient_is_in_one_fold_and_marks_are_spread_evenly()
    {
        Patient[] patients = [.. Enumerable.Range(0, 23).Select(index => new Patient($"set {index % 2}", [], [Bumps(index < 8 ? [100] : [], [])]))];

        var folds = Patient.Deal(patients, parts: 4, new Random(1));

        Assert.All(patients, patient => Assert.Single(folds, fold => fold.Contains(patient)));
        Assert.All(folds, fold => Assert.Equal(2, fold.Count(patient => patient.HasMarks)));
    }

    [Theory]
    [InlineData(1, 0.05, 0.6)]
    [InlineData(0, 0.7, 0.9)]
    public void The_threshold_has_the_best_F1_that_the_false_rate_allows(double falsePerHour, double lowest, double highest)
    {
        RecordingEvent[] marks = [new(1, 0, RecordingEvent.Spike), new(2, 0, RecordingEvent.Spike)];
        ScoredFile[] files = [new("marked", 10, marks, [Peak(1, 0.9f), Peak(2, 0.6f)]), new("healthy", 3600, [], [Peak(5, 0.7f)])];

        Assert.InRange(SpikeThreshold.Choose(files, falsePerHour), lowest, highest);

        static Spike Peak(double seconds, float score) => new(TimeSpan.FromSeconds(seconds), score, [], Signal.Side.Both);
    }

    private static SpikeRecording Bumps(int[] marks, (int, int)[] unlabelled) => new(
        "test", [[.. Enumerable.Range(0, 5120).Select(sample => (Half)marks.Sum(mark => 100 * Math.Exp(-Math.Abs(sample - mark) / 20.0)))]], marks, unlabelled);
}
