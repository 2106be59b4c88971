using System.Text.Json;
using StreamDetect.Detection;

namespace StreamDetect.Cli.Tests.Files;

public sealed class InspectTests : FileScene
{
    [Fact]
    public async Task A_recording_shows_its_channels_and_annotations_whatever_its_name()
    {
        var path = WriteRecording("night.txt", 4);
        var json = await InspectAsync(path);

        var channel = json.Items("channels")[7];
        Assert.Equal(("T7", "T7", 256, 1024), (channel.Text("label"), channel.Text("electrode"), channel.Int("rateHz"), channel.Int("samples")));
        Assert.InRange(channel.Double("meanMicrovolts"), -50, 50);
        var note = Assert.Single(json.Items("annotations"));
        Assert.Equal((1.5, 2, "eyes closed"), (note.Double("onset"), note.Double("duration"), note.Text("text")));
        Assert.StartsWith("EDF+C, 4 s in 1 segment, start 2030-01-02 03:04:05\n", (await RunAsync("inspect", path)).Output);
    }

    [Fact]
    public async Task An_events_file_shows_only_annotations_and_its_text_cannot_drive_the_terminal()
    {
        var path = Folder.Write("a_events.tsv", "onset\tduration\teventType\n1\t2\tsz\u001b[2J\n");

        Assert.Equal("annotations", Assert.Single((await InspectAsync(path)).EnumerateObject()).Name);
        Assert.Contains("sz\\u001b[2J", (await RunAsync("inspect", path)).Output);
    }

    [Fact]
    public async Task A_model_shows_its_card() => Assert.Equal("amplitude", (await InspectAsync(WriteModel(ModelTask.Seizure))).Text("name"));

    [Fact]
    public async Task Bad_input_gives_one_line()
    {
        (await RunAsync("inspect", Folder.PathOf("absent.edf"))).AssertFailsInOneLine("absent.edf", "no such file");
        (await RunAsync("inspect", Folder.Write("empty.edf", ""))).AssertFailsInOneLine("empty.edf", "is empty");
        (await RunAsync("inspect", Folder.Root)).AssertFailsInOneLine("folder");
        (await RunAsync("inspect", WriteRecording("a.edf", 1), "--stream", "EEG")).AssertFailsInOneLine("no named streams");
    }

    private static async Task<JsonElement> InspectAsync(string path) => JsonElement.Parse((await RunAsync("inspect", path, "--json")).Output);
}
