using System.Text.Json;
using StreamDetect.Training.Tests.Spikes;

namespace StreamDetect.Training.Tests.Experiments;

public sealed class ImbalanceTests
{
    [Theory]
    [InlineData("losses", 7)]
    [InlineData("sampling", 6)]
    public async Task A_comparison_trains_at_the_asked_ratio_and_writes_its_files(string name, int methods)
    {
        using var scratch = new ScratchFolder();
        foreach (var seed in Enumerable.Range(1, 3))
        {
            PaperSystemTests.WritePatient(scratch, "ward", seed);
        }

        var outcome = await Trainer.RunAsync(
            "experiment", name, scratch.PathOf("ward"), "--output", scratch.Root, "--montage", "LA2-LA3,LA3-LA4",
            "--ratio", "10", "--negatives", "25", "--seeds", "1", "--epochs", "1");

        Assert.True(outcome.ExitCode == 0, outcome.Error);
        using var report = JsonDocument.Parse(File.ReadAllText(scratch.PathOf($"{name}.json")));
        Assert.Equal(Enumerable.Repeat((2, 20), methods), report.RootElement.Items("trials").Select(trial => (trial.Int("positives"), trial.Int("negatives"))));
        Assert.Equal(outcome.Output, File.ReadAllText(scratch.PathOf($"{name}.md")));
        Assert.Contains("1:10", File.ReadAllText(scratch.PathOf($"{name}.svg")), StringComparison.Ordinal);
    }
}
