using StreamDetect.Detection;
using StreamDetect.Detection.Scoring;
using StreamDetect.Recordings;
using StreamDetect.Signal;
using StreamDetect.Training.Data;
using StreamDetect.Training.Spikes;

namespace StreamDetect.Training.Tests.Spikes;

public sealed class SpikeTrainingTests
{
    private static readonly string[] Quick = ["--width", "8", "--blocks", "1", "--stride", "32", "--epochs", "1", "--folds", "2"];

    [Fact]
    public async Task A_run_killed_between_folds_resumes_to_the_same_model_which_finds_other_patients_spikes()
    {
        using var scratch = new ScratchFolder();
        WritePatients(scratch, count: 8);
        string[] flags = [.. Quick, "--credit", "ward|Our simulator|MIT", "--limit", "Simulated only."];
        using (var killed = new ChildProcess("streamdetect-train", Call(scratch, flags)))
        {
            await killed.WaitForLineAsync(line => line.StartsWith("Fold 1 of 2", StringComparison.Ordinal));
        }

        var resumed = await Train(scratch, flags);
        var resumedModel = File.ReadAllBytes(scratch.PathOf("spike.onnx"));
        var unbroken = await Train(scratch, flags);

        Assert.True(unbroken.ExitCode == 0, unbroken.Error);
        Assert.Contains("Fold 1 of 2: already trained", resumed.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("already trained", unbroken.Error, StringComparison.Ordinal);
        Assert.Equal(resumedModel, File.ReadAllBytes(scratch.PathOf("spike.onnx")));
        using var model = DetectionModel.Load(scratch.PathOf("spike.onnx"), InferenceProvider.Cpu);
        Assert.Equal([new DataCredit("ward", "Our simulator", "MIT")], model.Card.TrainingData);
        Assert.Contains("Simulated only.", model.Card.Limits);
        Assert.Contains("of 16 marks", model.Card.Results[0].Method, StringComparison.Ordinal);
        var others = Enumerable.Range(100, 10).Select(seed => ScoredFile.Run(model, Simulate(seed), TestContext.Current.CancellationToken));
        Assert.InRange(Tally.Sum(others.Select(file => file.At(model.Card.Spike!.Threshold))).F1!.Value, 0.6, 1);
    }

    [Fact]
    public async Task Too_few_marked_patients_fail_in_one_line_and_leave_the_old_model()
    {
        using var scratch = new ScratchFolder();
        WritePatients(scratch, count: 1);
        var model = scratch.Write("spike.onnx", "old");

        (await Train(scratch, Quick)).AssertFailsInOneLine("4 patients with ied marks", "has 1");

        Assert.Equal("old", File.ReadAllText(model));
    }

    [Theory]
    [InlineData("", "is damaged")]
    [InlineData("null", "is damaged")]
    [InlineData("{\"formatVersion\": 1, \"sett", "is damaged")]
    [InlineData("{\"formatVersion\": 1}", "is damaged")]
    [InlineData("{\"formatVersion\": 2}", "format version 2")]
    public void A_checkpoint_that_cannot_be_read_is_refused_and_kept(string text, string mention)
    {
        using var scratch = new ScratchFolder();
        var path = scratch.Write("spike.onnx.checkpoint", text);

        var refusal = Assert.Throws<StreamDetectException>(() => Checkpoint.Open(path, new SpikeSettings(), []));

        Assert.Contains(mention, refusal.Message, StringComparison.Ordinal);
        Assert.Equal(text, File.ReadAllText(path));
    }

    [Fact]
    public async Task A_missing_folder_fails_in_one_line()
    {
        using var scratch = new ScratchFolder();

        (await Train(scratch, Quick)).AssertFailsInOneLine("ward", "no such folder");
    }

    [Theory]
    [InlineData("--width", "0")]
    [InlineData("--stride", "7")]
    [InlineData("--learning-rate", "NaN")]
    public async Task A_setting_out_of_range_is_a_wrong_call(string flag, string value)
    {
        using var scratch = new ScratchFolder();

        var outcome = await Train(scratch, [flag, value]);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains($"'{value}'", outcome.Error, StringComparison.Ordinal);
    }

    private static Task<Outcome> Train(ScratchFolder scratch, string[] flags) => Trainer.RunAsync(Call(scratch, flags));

    private static string[] Call(ScratchFolder scratch, string[] flags) => ["spike", scratch.PathOf("ward"), "--output", scratch.PathOf("spike.onnx"), .. flags];

    private static void WritePatients(ScratchFolder scratch, int count)
    {
        foreach (var seed in Enumerable.Range(1, count))
        {
            var eeg = Simulate(seed);
            using var source = eeg.Open();
            EdfWriter.Write(scratch.PathOf($"ward/sub-{seed}/sub-{seed}_eeg.edf"), source);
            eeg.Events.Write(scratch.PathOf($"ward/sub-{seed}/sub-{seed}_events.tsv"));
        }
    }

    private static LabelledRecording Simulate(int seed)
    {
        var spikes = new PlannedEvent(ActivityKind.Spike, TimeSpan.FromSeconds(4)) { RepeatEvery = TimeSpan.FromSeconds(10), Electrode = "T7" };
        var plan = new SimulationPlan { Seed = seed, Duration = TimeSpan.FromSeconds(20), Events = [spikes] };
        return LabelledRecording.Simulated("ward", plan) with { Open = () => new LeftTemporal(new SimulatedEeg(plan)) };
    }

    /// <summary>Leaves two bipolar channels, which train quickly.</summary>
    private sealed class LeftTemporal(IEegSource source) : ChangedSource(source)
    {
        public override SignalLayout Layout { get; } = source.Layout with
        {
            Labels = [.. source.Layout.Labels.Select((label, index) => label is "F7" or "T7" or "P7" ? label : $"ECG{index}")],
        };

        public override EegBlock Read(Span<float> frames) => Inner.Read(frames);
    }
}
