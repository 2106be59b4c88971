using StreamDetect.Recordings;

namespace StreamDetect.Cli.Tests.Streams;

public sealed class ReplayCommandTests : StreamTest
{
    [Fact]
    public async Task A_recording_arrives_whole_with_its_labels()
    {
        var path = WriteRecording();
        using var replay = Start("replay", path, "--name", "Bed <7>", "--source-id", "amp-7", "--speed", "1000", "--wait");
        var (info, values, _) = await ReceiveAsync();
        var outcome = await replay.WaitForExitAsync();

        using var source = Recording.Open(path).OpenEeg();
        var expected = new float[20 * 256 * source.Layout.Labels.Count];
        for (var at = 0; at < expected.Length; at += source.Read(expected.AsSpan(at)).Frames * info.ChannelCount)
        {
        }

        Assert.Equal(expected, values);
        Assert.Equal(("Bed <7>", "EEG", "amp-7", 256), (info.Name, info.Type, info.SourceId, info.NominalRateHz));
        Assert.Equal(source.Layout.Labels.Select(label => new Lsl.ChannelInfo(label, "microvolts", "EEG")), info.Channels);
        Assert.Equal((0, ""), (outcome.ExitCode, outcome.Output));
    }

    [Fact]
    public async Task A_loop_takes_the_files_name_and_ends_cleanly_on_a_signal()
    {
        using var replay = Start("replay", WriteRecording(), "--speed", "100", "--loop");
        var (info, _, stamps) = await ReceiveAsync(enough: 50 * 256);
        await replay.SignalAsync("TERM");
        Assert.Equal(("night", 0), (info.Name, (await replay.WaitForExitAsync()).ExitCode));
        Assert.True(stamps.Count >= 50 * 256);
    }

    [Theory]
    [InlineData("--speed", "0")]
    [InlineData("--speed", "NaN")]
    [InlineData("--speed", "1,5")]
    [InlineData("--name", " ")]
    public async Task A_bad_option_is_a_wrong_call(string option, string value)
    {
        var outcome = await RunAsync("replay", "night.edf", option, value);
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(option, outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_missing_recording_fails_in_one_line() => (await RunAsync("replay", Folder.PathOf("absent.edf"))).AssertFailsInOneLine("absent.edf");

    [Fact]
    public async Task Ports_in_use_fail_in_one_line()
    {
        var text = await File.ReadAllTextAsync(Config.FilePath!, Patience);
        await File.WriteAllTextAsync(Config.FilePath!, text.Replace("PortRange = 32", "PortRange = 1\nAllowRandomPorts = 0", StringComparison.Ordinal), Patience);
        using var other = new Lsl.StreamOutlet(new Lsl.StreamInfo("other", "EEG", 1, 1), Config);
        (await RunAsync("replay", WriteRecording())).AssertFailsInOneLine("in use", "PortRange");
    }

    private string WriteRecording()
    {
        using var eeg = new SimulatedEeg(new SimulationPlan { Duration = TimeSpan.FromSeconds(20) });
        EdfWriter.Write(Folder.PathOf("night.edf"), eeg);
        return Folder.PathOf("night.edf");
    }
}
