using System.Text.Json;

namespace StreamDetect.Training.Tests.Evaluation;

public sealed class EvaluateCommandTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Methods_share_their_folds_and_what_one_cannot_score_is_named()
    {
        Ward.Write(scratch, [.. Ward.Patients("<b>ward", "a", "b", "c", "d"), Ward.Patients("other", "e")[0].WithChannels("F4-C4", "C4-P4")]);

        var outcome = await Evaluate("--method", "paper", "--method", "line-length", "--montage", "C3-P3,C4-P4", "--members", "1", "--features", "84", "--across-datasets");

        Assert.True(outcome.ExitCode == 0, outcome.Error);
        Assert.Contains("paper, published: found 4 of 5 seizures, false alarms 0 in", outcome.Output, StringComparison.Ordinal);
        Assert.Contains("sub-e_eeg.edf: paper cannot run", outcome.Error, StringComparison.Ordinal);
        var report = JsonElement.Parse(File.ReadAllText(scratch.PathOf("out/evaluation.json")));
        var (paper, baseline) = (report.Items("methods")[0], report.Items("methods")[1]);
        Assert.Equal(1, report.Int("formatVersion"));
        Assert.Equal(Folds(paper), Folds(baseline));
        Assert.EndsWith("sub-e_eeg.edf", Assert.Single(paper.Items("unscored")).Text("recording"), StringComparison.Ordinal);
        var shortfall = Assert.Single(paper.GetProperty("againstLineLength").Items("shortfalls"));
        Assert.Equal((0, 4, 5), (shortfall.Int("falseAlarms"), shortfall.Int("found"), shortfall.Int("baselineFound")));
        Assert.Equal([0, 3], baseline.Items("acrossDatasets").Select(row => row.Items("settings").Length));
        var page = File.ReadAllText(scratch.PathOf("out/evaluation.html"));
        Assert.Contains("<td>&lt;b&gt;ward</td>", page, StringComparison.Ordinal);
        Assert.Contains("could not be scored: 1 for paper", page, StringComparison.Ordinal);
        Assert.DoesNotMatch("<b>|NaN|src=|href=", page);

        static int[] Folds(JsonElement method) => [.. method.Items("settings")[0].Items("patients").Select(row => row.Int("fold"))];
    }

    [Fact]
    public async Task A_bad_montage_or_output_fails_in_one_line()
    {
        Ward.Write(scratch, Ward.Patients("ward", "a", "b"));
        scratch.Write("out", "a file");

        (await Evaluate("--method", "paper", "--montage", "C3")).AssertFailsInOneLine("'C3'");
        (await Evaluate()).AssertFailsInOneLine("needs a folder");
    }

    private Task<Outcome> Evaluate(params string[] flags) =>
        Trainer.RunAsync(["evaluate", scratch.PathOf("data"), "--output", scratch.PathOf("out"), .. flags]);
}
