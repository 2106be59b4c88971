using System.Globalization;
using System.Text.Json;
using StreamDetect.Recordings;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Ward;

public sealed class RealEegTests : WardTest
{
    private const string Python = "/usr/bin/python3";

    [Fact]
    public async Task A_replayed_seizure_reaches_watch_with_the_onset_of_detect_and_background_raises_none()
    {
        var (background, seizure) = (Siena(1), Siena(2));
        var onsets = await DetectAsync(seizure);
        await Ward.ServeAsync();
        var watch = await Ward.WatchAsync("--from", "0");

        await Task.WhenAll(ReplayAsync(background, "background"), ReplayAsync(seizure, "seizure"));

        var line = JsonElement.Parse(await watch.WaitForLineAsync(text => text.Contains("ALARM_KIND_SEIZURE", StringComparison.Ordinal)));
        var alarm = line.GetProperty("alarm");
        Assert.Matches("^[1-9][0-9]*$", line.Text("sequence"));
        Assert.Equal(("seizure", "ALARM_KIND_SEIZURE"), (alarm.Text("bed"), alarm.Text("kind")));

        // The acknowledgement also passes through the journal, so every earlier event is in the list below.
        Assert.Equal(0, (await Ward.Start("ack", alarm.Text("id"), "--server", Ward.Server.ToString()).WaitForExitAsync()).ExitCode);
        Assert.Equal(Environment.UserName, (await TestWard.NextAsync(watch, AlarmKind.Seizure, AlarmChange.Acknowledged)).Alarm.Acknowledgement.User);

        var raised = TestWard.Events(watch).Where(entry => entry is { Change: AlarmChange.Raised, Alarm.Kind: AlarmKind.Seizure }).Select(entry => entry.Alarm).ToList();
        Assert.All(raised, one => Assert.Equal("seizure", one.Bed));
        Close.Equal(onsets, raised.Select(one => one.Seizure.OnsetSeconds), 0.006);
    }

    [Fact]
    public async Task The_Python_example_receives_and_acknowledges_the_alarm()
    {
        Outside.Require(File.Exists(Python) && (await ChildProcess.RunAsync(Python, "-c", "import grpc_tools")).ExitCode == 0, "python3-grpc-tools is absent");
        var (recording, proto, client) = (Siena(2), Path.Combine(Outside.RepositoryRoot, "proto"), Ward.Folder.Root);
        var generated = await ChildProcess.RunAsync(
            Python,
            ["-m", "grpc_tools.protoc", "-I", proto, $"--python_out={client}", $"--grpc_python_out={client}", .. Directory.GetFiles($"{proto}/streamdetect/v1")]);
        Assert.True(generated.ExitCode == 0, generated.Error);
        await DetectAsync(recording);
        await Ward.ServeAsync();

        using var example = new ChildProcess(
            Python,
            [Path.Combine(Outside.RepositoryRoot, "docs/examples/acknowledge.py"), Ward.Server.Authority],
            new Dictionary<string, string> { ["PYTHONPATH"] = client, ["LOGNAME"] = "night nurse" });
        Ward.Start("replay", recording, "--name", "bed-1", "--wait", "--speed", "100");
        var outcome = await example.WaitForExitAsync();

        Assert.True(outcome.ExitCode == 0, outcome.Error);
        var listed = await Ward.Alarms.ListAlarmsAsync(new(), cancellationToken: Cancel);
        var acknowledged = Assert.Single(listed.Alarms, alarm => alarm.Acknowledgement is not null);
        Assert.Equal((AlarmKind.Seizure, "night nurse"), (acknowledged.Kind, acknowledged.Acknowledgement.User));
        Assert.Contains($"Seizure {acknowledged.Id} on 'bed-1'", outcome.Output, StringComparison.Ordinal);
    }

    private static string Siena(int run) => Outside.Shared($"data/siena/sub-PN00/ses-01/eeg/sub-PN00_ses-01_task-szMonitoring_run-0{run}_eeg.edf");

    // Fails at once when the model misses the seizure, where waiting for an alarm would take minutes.
    private async Task<List<double>> DetectAsync(string path)
    {
        var output = Ward.Folder.PathOf("events.tsv");
        Assert.Equal(0, (await Ward.Start("detect", path, "--output", output, "--provider", "cpu").WaitForExitAsync()).ExitCode);
        var seizures = File.ReadLines(output).Select(row => row.Split('\t')).Where(cells => cells[2] == "sz").ToList();
        Assert.True(seizures.Count > 0, $"The shipped model finds no seizure in {path}.");
        return seizures.ConvertAll(cells => double.Parse(cells[0], CultureInfo.InvariantCulture));
    }

    private async Task ReplayAsync(string path, string bed)
    {
        Assert.Equal(0, (await Ward.Start("replay", path, "--name", bed, "--wait", "--speed", "100").WaitForExitAsync()).ExitCode);
        await Ward.AnalysedAsync(bed, Recording.Open(path).Duration.TotalSeconds);
    }
}
