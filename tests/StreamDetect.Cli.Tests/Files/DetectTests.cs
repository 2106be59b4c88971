using System.Text;
using StreamDetect.Detection;
using StreamDetect.Recordings;

namespace StreamDetect.Cli.Tests.Files;

public sealed class DetectTests : FileScene
{
    private const int LabelsOffset = 256;
    private const int HeaderBytes = 256 * 21;

    private string Output => Folder.PathOf("out.tsv");

    [Fact]
    public async Task Each_row_is_one_alarm()
    {
        var outcome = await DetectAsync(WriteRecording("a.edf", 260, Seizure(20), Seizure(70), Seizure(230)), Output, "--raised-at");

        Assert.Equal(new Outcome(0, "2 seizures in 1 recording.\n", ""), outcome);
        var file = EventsFile.Read(Output);
        Assert.Equal((260, new DateTime(2030, 1, 2, 3, 4, 5)), (file.RecordingSeconds, file.Start));
        Assert.Equal(["sz", "sz"], file.Events.Select(row => row.Type));
        Assert.InRange(file.Events[0].OnsetSeconds, 10, 25);
        Assert.InRange(file.Events[0].RaisedAtSeconds!.Value, 20, 27);
        Assert.InRange(file.Events[0].EndSeconds, 88, 101);
        Assert.Contains(file.Events[0].Channels[0], (string[])["Fp1-F7", "F7-T7", "T7-P7", "P7-O1"]);
    }

    [Fact]
    public async Task A_sensitivity_sets_the_threshold_and_a_second_run_replaces_the_first()
    {
        var input = WriteRecording("a.edf", 40, Seizure(15));
        await DetectAsync(input, Output);
        Assert.Single(EventsFile.Read(Output).Seizures);

        await DetectAsync(input, Output, "--sensitivity", "deaf");
        Assert.Equal("0.00\t40.00\tbckg\tn/a\tn/a\t2030-01-02 03:04:05\t40.00", File.ReadLines(Output).Skip(1).Single());
        (await DetectAsync(input, Output, "--sensitivity", "keen")).AssertFailsInOneLine("keen", "deaf");
    }

    [Fact]
    public async Task Spikes_go_to_their_own_file_and_only_when_asked_for()
    {
        var input = WriteRecording("a.edf", 12, new PlannedEvent(ActivityKind.Spike, TimeSpan.FromSeconds(5.4)) { Microvolts = 400 });
        await DetectAsync(input, Output, "--model", WriteModel(ModelTask.Spike), "--spikes", Folder.PathOf("spikes.tsv"));

        Assert.InRange(Assert.Single(EventsFile.Read(Folder.PathOf("spikes.tsv")).Spikes).MiddleSeconds, 4.9, 5.9);
        Assert.Empty(EventsFile.Read(Output).Spikes);
        Assert.Contains("only with --spikes", (await DetectAsync(input, Output, "--model", WriteModel(ModelTask.Spike))).Error);
        (await DetectAsync(input, Output, "--spikes", Folder.PathOf("spikes.tsv"))).AssertFailsInOneLine("spike model");
    }

    [Fact]
    public async Task One_core_and_several_write_the_same_bytes()
    {
        var input = WriteRecording("a.edf", 60, Seizure(30), new PlannedEvent(ActivityKind.Spike, TimeSpan.FromSeconds(5.4)) { Microvolts = 200 });
        string[] results = ["seizures.tsv", "spikes.tsv", "report.html"];

        await Task.WhenAll(((string[])["1", "8"]).Select(async cores =>
        {
            string[] paths = [.. results.Select(name => Folder.PathOf($"{cores}-{name}"))];
            using var detect = new ChildProcess(
                "streamdetect", ["detect", input, "--output", paths[0], "--spikes", paths[1], "--report", paths[2]], new Dictionary<string, string> { ["DOTNET_PROCESSOR_COUNT"] = cores });
            Assert.Matches(@"^1 seizure and [1-9]\d* spike", (await detect.WaitForExitAsync()).Output);
        }));

        Assert.All(results, name => Assert.Equal(File.ReadAllBytes(Folder.PathOf($"1-{name}")), File.ReadAllBytes(Folder.PathOf($"8-{name}"))));
    }

    [Fact]
    public async Task One_bad_file_does_not_stop_a_tree()
    {
        WriteRecording("in/sub-01/eeg/sub-01_eeg.edf", 40, Seizure(15));
        WriteRecording("in/sub-03/eeg/sub-03_eeg.EDF", 12);
        Folder.Write("in/sub-02/eeg/sub-02_eeg.edf", "not a recording");

        (await DetectAsync(Folder.PathOf("in"), Folder.PathOf("out"))).AssertFailsInOneLine("sub-02_eeg.edf");

        Assert.Equal(
            [("sub-01/eeg/sub-01_events.tsv", "sz"), ("sub-03/eeg/sub-03_events.tsv", "bckg")],
            RecordingFiles.FindEvents(Folder.PathOf("out")).Select(path => (Path.GetRelativePath(Folder.PathOf("out"), path), EventsFile.Read(path).Events.Single().Type)));
    }

    [Fact]
    public async Task A_warning_that_many_files_share_is_given_once()
    {
        WriteRecording("in/a.edf", 2);
        WriteRecording("in/b.edf", 2);
        Assert.Matches(@"^warning: \S+a.edf and 1 more: at 2 s .*\n$", (await DetectAsync(Folder.PathOf("in"), Folder.PathOf("out"))).Error);
    }

    [Theory]
    [InlineData(9, "shorter than the 10 s window")]
    [InlineData(10, null)]
    public async Task Only_a_recording_shorter_than_a_window_warns(int seconds, string? warning)
    {
        var outcome = await DetectAsync(WriteRecording("a.edf", seconds, Seizure(0)), Output);

        Assert.Equal(0, outcome.ExitCode);
        Assert.Matches(warning ?? "^$", outcome.Error);
        Assert.Equal(warning is null ? "sz" : "bckg", EventsFile.Read(Output).Events.Single().Type);
    }

    [Fact]
    public async Task A_flat_recording_does_not_pass_for_a_healthy_one()
    {
        var input = Edit(WriteRecording("a.edf", 12), bytes => Array.Clear(bytes, HeaderBytes, bytes.Length - HeaderBytes));
        Assert.Contains("could not score 3 of 3 windows", (await DetectAsync(input, Output)).Error);
    }

    [Fact]
    public async Task A_missing_broken_or_eegless_file_gives_one_line_and_no_output()
    {
        var broken = Edit(WriteRecording("broken.edf", 1), bytes => bytes[252] = (byte)'x');
        var heart = Edit(WriteRecording("heart.edf", 1), bytes => Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat("ECG".PadRight(16), 19))).CopyTo(bytes, LabelsOffset));

        (await DetectAsync(Folder.PathOf("absent.edf"), Output)).AssertFailsInOneLine("absent.edf", "no such file");
        (await DetectAsync(broken, Output)).AssertFailsInOneLine("broken.edf", "signal count");
        (await DetectAsync(heart, Output)).AssertFailsInOneLine("heart.edf", "no usable EEG channel", "ECG");
        Assert.False(File.Exists(Output));
    }

    [Theory]
    [InlineData("--provider", "tpu")]
    [InlineData("--provider", "7")]
    [InlineData("--spike", "x")]
    public async Task A_wrong_call_exits_with_2(string option, string value) => Assert.Equal(2, (await DetectAsync("a.edf", Output, option, value)).ExitCode);

    private static string Edit(string path, Action<byte[]> change)
    {
        var bytes = File.ReadAllBytes(path);
        change(bytes);
        File.WriteAllBytes(path, bytes);
        return path;
    }

    private Task<Outcome> DetectAsync(string input, string output, params string[] more) =>
        RunAsync(["detect", input, "--output", output, "--model", WriteModel(ModelTask.Seizure), .. more]);
}
