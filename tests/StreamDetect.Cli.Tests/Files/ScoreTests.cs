using System.Text.Json;
using StreamDetect.Recordings;

namespace StreamDetect.Cli.Tests.Files;

public sealed class ScoreTests : FileScene
{
    [Fact]
    public async Task Trees_are_pooled_and_averaged_by_subject()
    {
        Write("ref/sub-1/a_events.tsv", new(100, 20, "sz_foc"), new(2000, 20, "sz"));
        Write("hyp/sub-1/a_events.tsv", new(110, 20, "sz"), new(1000, 5, "sz"));
        Write("ref/sub-2/a_events.tsv", new RecordingEvent(100, 20, "sz"));

        var outcome = await RunAsync("score", Folder.PathOf("ref"), Folder.PathOf("hyp"), "--json");

        Assert.Contains("sub-2/a_events.tsv: missing", outcome.Error);
        var json = JsonElement.Parse(outcome.Output);
        Assert.Equal(["event", "sample", "subjects"], json.EnumerateObject().Select(entry => entry.Name));
        Assert.Equal(
            [("truePositives", 1), ("falsePositives", 1), ("references", 3), ("sensitivity", 1 / 3.0), ("precision", 0.5), ("f1", 0.4), ("falseAlarmsPer24h", 12)],
            json.GetProperty("event").EnumerateObject().Select(entry => (entry.Name, entry.Value.GetDouble())));
        Assert.Equal(10, json.GetProperty("sample").Int("truePositives"));
        Assert.Equal(0.25, json.GetProperty("subjects").GetProperty("event").Double("sensitivity"));
        Assert.Matches(@"event +3 +1 +1 +0\.333", (await RunAsync("score", Folder.PathOf("ref"), Folder.PathOf("hyp"))).Output);
    }

    [Fact]
    public async Task Spikes_are_scored_where_there_are_some_and_undefined_ratios_are_null()
    {
        var outcome = await RunAsync("score", Write("a.tsv", new(5, 0, "ied"), new(9, 0, "ied")), Write("b.tsv", new RecordingEvent(5.2, 0, "ied")), "--json");

        var json = JsonElement.Parse(outcome.Output);
        Assert.Equal(0.5, json.GetProperty("spike").Double("sensitivity"));
        Assert.Equal(JsonValueKind.Null, json.GetProperty("event").GetProperty("sensitivity").ValueKind);
    }

    [Fact]
    public async Task Seizures_given_in_place_of_spikes_get_a_warning()
    {
        var marks = Write("a.tsv", new RecordingEvent(5, 0, "ied"));

        Assert.Contains("b.tsv: has no spikes", (await RunAsync("score", marks, Write("b.tsv", new RecordingEvent(100, 20, "sz")))).Error);
        Assert.Empty((await RunAsync("score", marks, marks)).Error);
    }

    [Fact]
    public async Task Bad_input_gives_one_line()
    {
        string sound = Write("a.tsv"), plain = Folder.Write("plain.tsv", "onset\tduration\ttrial_type\n");

        (await RunAsync("score", sound, Folder.PathOf("absent.tsv"))).AssertFailsInOneLine("absent.tsv");
        (await RunAsync("score", sound, Folder.Root)).AssertFailsInOneLine("two files or two folders");
        (await RunAsync("score", Folder.Root, Folder.Root)).AssertFailsInOneLine("found no file");
        (await RunAsync("score", plain, plain)).AssertFailsInOneLine("recordingDuration");
    }

    private string Write(string name, params RecordingEvent[] events)
    {
        new EventsFile(events, 3600).Write(Folder.PathOf(name));
        return Folder.PathOf(name);
    }
}
