using StreamDetect.Detection;
using StreamDetect.Recordings;

namespace StreamDetect.Cli.Tests.Files;

public sealed class OverwriteTests : FileScene
{
    private const string Columns = "onset\tduration\teventType\n";

    [Theory]
    [InlineData("in/a_eeg.edf", "in/a_eeg.edf", "recording")]
    [InlineData("in/a_eeg.edf", "link/a_eeg.edf", "recording")]
    [InlineData("in/a_eeg.edf", "in/a_events.tsv", "reference labels")]
    [InlineData("in/a_eeg.edf", "marks.tsv", "reference labels")]
    [InlineData("in", "in", "reference labels")]
    [InlineData("in", "link", "reference labels")]
    [InlineData("in", "marks.tsv", "needs a folder")]
    public async Task Inputs_and_labels_are_never_replaced_by_accident(string input, string output, string cause)
    {
        string[] precious = [WriteRecording("in/a_eeg.edf", 1), Folder.Write("in/a_events.tsv", Columns + "0\t1\tbckg\n"), Folder.Write("marks.tsv", Columns + "0\t1\tsz\n")];
        Directory.CreateSymbolicLink(Folder.PathOf("link"), "in");
        var before = Array.ConvertAll(precious, File.ReadAllBytes);

        (await RunAsync("detect", Folder.PathOf(input), "--output", Folder.PathOf(output))).AssertFailsInOneLine(cause);

        Assert.Equal(before, Array.ConvertAll(precious, File.ReadAllBytes));
    }

    [Fact]
    public async Task Labels_can_be_replaced_on_purpose_and_a_recording_never()
    {
        string input = WriteRecording("a_eeg.edf", 10), labels = Folder.Write("a_events.tsv", Columns + "0\t1\tsz\n");

        await RunAsync("detect", input, "--output", labels, "--overwrite", "--model", WriteModel(ModelTask.Seizure));

        Assert.Empty(EventsFile.Read(labels).Seizures);
        (await RunAsync("detect", input, "--output", input, "--overwrite")).AssertFailsInOneLine("will not be overwritten");
    }

    [Fact]
    public async Task Two_results_never_share_a_file() =>
        (await RunAsync("detect", WriteRecording("a.edf", 1), "--output", Folder.PathOf("x.tsv"), "--spikes", Folder.PathOf("./x.tsv"))).AssertFailsInOneLine("two results");
}
