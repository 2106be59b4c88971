using System.Text.Json;

namespace StreamDetect.Cli.Tests.Ward;

public sealed class BenchTests : WardTest
{
    [Fact]
    public async Task Its_json_is_whole_and_consistent_and_it_leaves_nothing_behind()
    {
        var temporary = Ward.Variable["TMPDIR"] = Directory.CreateDirectory(Ward.Folder.PathOf("tmp")).FullName;

        var outcome = await Ward.Start("bench", "--json", "--beds", "2", "--seconds", "1").WaitForExitAsync();

        Assert.True(outcome.ExitCode == 0, outcome.Error);
        var report = JsonElement.Parse(outcome.Output);
        var trial = Assert.Single(report.GetProperty("trials").EnumerateArray());
        var (seizure, spike, delay) = (trial.GetProperty("seizureWindows"), trial.GetProperty("spikeWindows"), trial.GetProperty("alarmDelay"));
        Assert.Equal(("simulated", "cpu", 2, 2), (report.GetProperty("eeg").GetString(), report.GetProperty("provider").GetString(), trial.Int("beds"), delay.Int("events")));
        Assert.All(["readySeconds", "idleCoresUsed", "idleResidentBytes", "cores"], key => Assert.True(Number(report, key) >= 0, key));
        Assert.All(["residentBytes", "residentBytesPerBed", "allocatedBytesPerSecond"], key => Assert.True(Number(trial, key) >= 0, key));
        Close.Equal([Number(trial, "coresUsed") / 2, 2 / Number(trial, "coresUsed")], [Number(trial, "coresPerBed"), Number(trial, "bedsPerCore")], 1e-9);
        Assert.InRange(Number(delay, "medianMs"), 0, Number(delay, "p99Ms"));

        // A bed's first seizure window ends at 10 s, by when it has had 18 spike windows. Then it has two for each.
        Assert.Equal((2 * seizure.Int("due")) + (2 * 16), spike.Int("due"));
        Assert.All([seizure, spike], windows => Assert.InRange(windows.Int("scored"), 1, windows.Int("due")));
        var keptUp = seizure.Int("scored") + spike.Int("scored") == seizure.Int("due") + spike.Int("due");
        Assert.Equal((keptUp, keptUp), (trial.GetProperty("keptUp").GetBoolean(), report.Int("bedsHeld") >= 2));
        Assert.Contains(keptUp ? $" {report.Int("bedsHeld")} beds" : "did not keep up", report.GetProperty("verdict").GetString(), StringComparison.Ordinal);
        Assert.Empty(Directory.GetDirectories(temporary));
    }

    [Theory]
    [InlineData("--beds", "10,0")]
    [InlineData("--seconds", "soon")]
    public async Task A_bad_number_is_a_wrong_call(string option, string value)
    {
        var outcome = await Ward.Start("bench", option, value).WaitForExitAsync();

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains($"not '{value}'", outcome.Error, StringComparison.Ordinal);
    }

    private static double Number(JsonElement json, string key) => json.GetProperty(key).GetDouble();
}
