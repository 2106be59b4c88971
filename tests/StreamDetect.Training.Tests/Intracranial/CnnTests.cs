using StreamDetect.Detection;
using StreamDetect.Recordings;
using StreamDetect.Signal;
using StreamDetect.Training.Data;
using StreamDetect.Training.Evaluation;
using StreamDetect.Training.Intracranial;
using StreamDetect.Training.Patients;
using StreamDetect.Training.Torch;

namespace StreamDetect.Training.Tests.Intracranial;

public sealed class CnnTests
{
    private static readonly CnnSettings Tiny = new() { Filters = 4, DenseWidth = 16, Epochs = 20, LearningRate = 0.01 };

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(true, 5, 125)]
    [InlineData(false, 5, 125)]
    [InlineData(false, 1, 100)]
    public void The_graph_agrees_with_its_original(bool isPaper, int channels, int rateHz)
    {
        TorchRuntime.Start(1, 1);
        var random = new Random(1);
        Clip[] clips = [.. Enumerable.Range(1, 4).Select(size => new Clip([.. Enumerable.Range(0, channels * rateHz).Select(_ => 500 + (size * 100 * random.NextSingle()))], default, 0))];
        using var network = new ClipNetwork(isPaper ? CnnSettings.Paper : new(), channels, rateHz, deviation: 2);
        var input = Read(Noise(channels, rateHz, 2, Ward.Seizure(1, 2))).Input;
        using var model = new TrainedModel(network.Export()).Load(new ModelCard { Name = "cnn", Task = ModelTask.Seizure, Input = input, Seizure = new() { Threshold = 0.5 } });

        var scores = new float[clips.Length];
        model.Score([.. clips.SelectMany(clip => clip.Samples)], clips.Length, scores);

        Close.Equal(network.Score(clips).Select(clip => clip.Seizure), scores, 1e-5);
        Assert.InRange(scores.Max() - scores.Min(), 1e-3, 1);
    }

    [Fact]
    public void The_papers_preset_has_the_papers_layers()
    {
        TorchRuntime.Start(1, 1);
        using var network = new ClipNetwork(CnnSettings.Paper, 16, 400, 1);

        Assert.Equal(
            ["8x1x16x16", "16x8x16x16", "32x16x16x16", "256x3200", "3x256"],
            network.Parameters.Where(weights => weights.dim() > 1).Select(weights => string.Join('x', weights.shape)));
    }

    [Fact]
    public void A_model_without_later_clips_finds_a_new_seizure_in_the_pipeline()
    {
        var model = new CnnMethod(Tiny).Train(CardedModel.Shipped(), [Ward.Recording("a", 60, Ward.Seizure(10, 22), Ward.Seizure(40, 52))], 1, Cancellation);
        using var loaded = model.Load();

        var alarms = RecordingScores.Measure(loaded, Ward.Recording("b", 200, Ward.Seizure(180, 200)), Cancellation).At(model.Card.Seizure!.Threshold).Alarms;

        Assert.Equal(("stored: C3-P3, C4-P4", ChannelMode.Fixed), (model.Card.Input.Montage, model.Card.Input.Channels));
        Assert.Equal((1, 0), (alarms.Found, alarms.FalseAlarms));
    }

    [Theory]
    [InlineData(400, 400)]
    [InlineData(512, 500)]
    [InlineData(5000, 500)]
    public void A_clip_is_the_same_wherever_it_stands_and_whatever_its_neighbours_are(int rateHz, int modelRateHz)
    {
        var set = Read(Noise(2, rateHz, 4, Ward.Seizure(2, 4)));

        Assert.Equal(modelRateHz, set.Input.RateHz);
        Assert.Equal([ClipClass.Interictal, ClipClass.Interictal, ClipClass.Early, ClipClass.Early], set.Clips.Select(clip => clip.Class));
        Assert.All(set.Clips, clip => Close.Equal(set.Clips[0].Samples, clip.Samples, 1e-3));
    }

    [Fact]
    public void A_dead_channel_is_refused_with_the_cure()
    {
        var dead = Noise(2, 128, 4, Ward.Seizure(2, 4)) with { Open = () => new Repeats(2, 128, 4, microvolts: 0) };

        Assert.Contains("leave a dead channel out", Assert.Throws<StreamDetectException>(() => Read(dead)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Labels_in_the_tested_fold_change_neither_scores_nor_calls()
    {
        var set = Read(Ward.Recording("a", 36, Ward.Seizure(6, 12), Ward.Seizure(18, 24), Ward.Seizure(30, 36)));
        var swapped = set with { Clips = [.. set.Clips.Select(clip => clip.Fold == 1 ? clip with { Class = clip.Class == ClipClass.Early ? ClipClass.Interictal : ClipClass.Early } : clip)] };

        Assert.Equal(Test(set, 1), Test(swapped, 1));
        Assert.NotEqual(Test(set, 0), Test(swapped, 0));

        static (float, bool)[] Test(ClipSet clips, int fold) =>
            [.. PatientExperiment.TestFold(clips, fold, Tiny, 1, _ => { }, Cancellation).Seizure.Select(clip => (clip.Score, clip.IsCalled))];
    }

    [Fact]
    public void The_metrics_and_thresholds_are_those_worked_out_by_hand()
    {
        ClipScore[] clips =
        [
            new(ClipClass.Later, 1, 0.125f), new(ClipClass.Early, 0.875f, 0.75f), new(ClipClass.Interictal, 0.75f, 0.5f), new(ClipClass.Early, 0.5f, 0.25f),
            new(ClipClass.Interictal, 0.25f, 0), new(ClipClass.Interictal, 0.125f, 0), new(ClipClass.Interictal, 0, 0),
        ];

        Assert.Equal((0.375, 0.1875), (ClipTask.Seizure.ChooseThreshold(clips), ClipTask.Early.ChooseThreshold(clips)));
        Assert.Equal(new ClipMetrics(11 / 12.0, 6 / 7.0, 1, 0.75, 6 / 7.0), ClipMetrics.Of([.. ClipTask.Seizure.Judge(clips, 0.375)]));
        Assert.Equal(new ClipMetrics(0.9, 5 / 7.0, 0.5, 0.8, 0.5), ClipMetrics.Of([.. ClipTask.Early.Judge(clips, 0.375)]));
    }

    private static ClipSet Read(LabelledRecording recording) => ClipSet.Read([recording], 1, Cancellation);

    private static LabelledRecording Noise(int channels, int rateHz, int seconds, RecordingEvent seizure) =>
        Ward.Recording("a", seconds, seizure) with { Open = () => new Repeats(channels, rateHz, seconds, microvolts: 100) };

    /// <summary>The same second of noise again and again, each time at another offset.</summary>
    private sealed class Repeats(int channels, int rateHz, int seconds, float microvolts) : IEegSource
    {
        private int next;

        public SignalLayout Layout { get; } = new([.. Enumerable.Range(1, channels).Select(number => $"LA{number}")], rateHz);

        public TimeSpan? Duration => TimeSpan.FromSeconds(seconds);

        public EegBlock Read(Span<float> frames)
        {
            var block = new EegBlock(Math.Min(Math.Min(frames.Length / channels, 77), (seconds * rateHz) - next), Layout.TimeOf(next), false);
            for (var at = 0; at < block.Frames * channels; at++)
            {
                var (second, place) = Math.DivRem((next * channels) + at, rateHz * channels);
                frames[at] = (float)((300 * second) + (microvolts * Math.Sin((double)place * place)));
            }

            next += block.Frames;
            return block;
        }

        public void Dispose()
        {
        }
    }
}
