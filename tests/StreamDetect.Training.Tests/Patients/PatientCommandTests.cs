using StreamDetect.Detection;
using StreamDetect.Training.Patients;

namespace StreamDetect.Training.Tests.Patients;

public sealed class PatientCommandTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task One_seizure_gives_a_model_but_no_recommendation()
    {
        Ward.Write(scratch, [Ward.Recording("smith", 60, Ward.Seizure(30, 60))]);

        var outcome = await Train();

        Assert.True(outcome.ExitCode == 0, outcome.Error);
        Assert.StartsWith("Not recommended: nothing could be held out", outcome.Output, StringComparison.Ordinal);
        var (card, shipped) = (ModelFile.ReadCard(scratch.PathOf("own.onnx")), CardedModel.Shipped().Card);
        Assert.Equal(("recommended", 0), (Assert.Single(card.Results).Name, card.Results[0].Value));
        Assert.Equal(shipped.Seizure!.Sensitivities, card.Seizure!.Sensitivities);
        Assert.Empty(shipped.TrainingData.Except(card.TrainingData));
        Assert.DoesNotContain("smith", card.ToJson(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Several_patients_or_a_spike_model_fail_in_one_line()
    {
        Ward.Write(scratch, [Ward.Recording("a", 12), Ward.Recording("b", 12)]);

        (await Train()).AssertFailsInOneLine("holds 2, such as sub-a and sub-b");
        (await Train("--current", ShippedModels.Paths[1])).AssertFailsInOneLine("it is a spike model");
        Assert.False(File.Exists(scratch.PathOf("own.onnx")));
    }

    private Task<Outcome> Train(params string[] flags) =>
        Trainer.RunAsync(["patient", scratch.PathOf("data"), "--output", scratch.PathOf("own.onnx"), .. flags]);
}
