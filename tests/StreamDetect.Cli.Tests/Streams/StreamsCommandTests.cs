using StreamDetect.Lsl;

namespace StreamDetect.Cli.Tests.Streams;

public sealed class StreamsCommandTests : StreamTest
{
    [Fact]
    public async Task Each_stream_is_listed_with_its_verdict()
    {
        ChannelInfo[] channels = [new("Fp1", "uV"), new("F7", "uV"), new("T3", "uV"), new("T5"), new("ECG", "mV")];
        using var bed = new StreamOutlet(new StreamInfo("Bed 1", "EEG", 5, 256) { Channels = channels, SourceId = "amp-1" }, Config);
        using var bare = new StreamOutlet(new StreamInfo("Bed 2\u001b[2J", "EEG", 8, 500), Config);
        using var notes = new StreamOutlet(new StreamInfo("Notes", "Markers", 1, 0, ChannelFormat.String), Config);

        var streams = (await StreamListing.UntilAsync(Variables, outcome => outcome.Streams().Length == 3, "--json")).Streams();
        Assert.Equal([true, false, false], streams.Select(stream => stream.GetProperty("monitorable").GetBoolean()));
        Assert.Equal(["Fp1", "F7", "T3", "T5"], streams[0].GetProperty("eegChannels").EnumerateArray().Select(label => label.GetString()));
        Assert.Equal(("amp-1", 256), (streams[0].GetProperty("sourceId").GetString(), streams[0].GetProperty("rateHz").GetDouble()));
        Assert.Contains("no channel labels", streams[1].GetProperty("reason").GetString(), StringComparison.Ordinal);

        var table = await StreamListing.UntilAsync(Variables, outcome => outcome.Output.Count('\n'.Equals) == 4);
        Assert.Matches(@"Bed 1 .* yes, 4 EEG channels\nBed 2\\u001b\[2J .* no: it has no channel labels.*\nNotes .* no: its type is 'Markers'", table.Output);
        Assert.Contains("Bed 1: 'T5' taken as microvolts", table.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Finding_nothing_is_no_failure_and_says_where_it_looked()
    {
        var outcome = await RunAsync("streams", "--json");
        Assert.Equal(0, outcome.ExitCode);
        Assert.Empty(outcome.Streams());
        Assert.Contains($"at machine scope ({Config.FilePath})", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_spoilt_settings_file_fails_in_one_line()
    {
        await File.AppendAllTextAsync(Config.FilePath!, "\nstray words", Patience);
        (await RunAsync("streams")).AssertFailsInOneLine("lsl_api.cfg, line 9");
    }
}
