using StreamDetect.Detection;
using StreamDetect.Recordings;
using StreamDetect.Training.Data;
using StreamDetect.Training.Spikes;

namespace StreamDetect.Training.Tests.Classifiers;

public sealed class ClassifierCommandTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task The_command_writes_a_model_that_finds_other_patients_spikes_in_the_pipeline()
    {
        WritePatients(8);

        var outcome = await Train("--network", "minirocket", "--loss", "aploss", "--features", "504", "--batch-size", "32");

        Assert.True(outcome.ExitCode == 0, outcome.Error);
        using var model = DetectionModel.Load(scratch.PathOf("spike.onnx"), InferenceProvider.Cpu);
        Assert.Contains("(2): 10 seconds with a discharge", model.Card.Results[0].Method, StringComparison.Ordinal);

        // Scored by the second, which is all that the model claims.
        var files = Enumerable.Range(100, 3).Select(seed => ScoredFile.Run(model, Simulate(seed), TestContext.Current.CancellationToken)).ToArray();
        var found = files.Sum(file => file.Reference.Count(mark => mark.IsSpike && file.Peaks.Any(peak => Math.Abs(peak.Time.TotalSeconds - mark.MiddleSeconds) <= 0.5)));
        Assert.InRange(2.0 * found / (15 + files.Sum(file => file.Peaks.Count)), 0.6, 1);
    }

    [Theory]
    [InlineData("--loss aploss does not go with --network sc", "--loss", "aploss")]
    [InlineData("--stride does not go with --network s4d", "--network", "s4d", "--stride", "4")]
    [InlineData("needs 3 patients with marked discharges, and the data has 1", "--network", "inception")]
    public async Task A_call_that_cannot_work_fails_in_one_line(string cause, params string[] options)
    {
        WritePatients(1);

        (await Train(options)).AssertFailsInOneLine(cause);
    }

    private static LabelledRecording Simulate(int seed)
    {
        var spikes = new PlannedEvent(ActivityKind.Spike, TimeSpan.FromSeconds(2)) { RepeatEvery = TimeSpan.FromSeconds(4.1) };
        var plan = new SimulationPlan { Seed = seed, Duration = TimeSpan.FromSeconds(20), Events = [spikes] };
        return LabelledRecording.Simulated("ward", plan) with { Patient = $"{seed}" };
    }

    private void WritePatients(int count) => Ward.Write(scratch, Enumerable.Range(1, count).Select(Simulate));

    private Task<Outcome> Train(params string[] options) =>
        Trainer.RunAsync(["spike", scratch.PathOf("data/ward"), "--output", scratch.PathOf("spike.onnx"), .. options]);
}
