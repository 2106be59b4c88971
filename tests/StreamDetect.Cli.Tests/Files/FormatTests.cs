using StreamDetect.Recordings;

namespace StreamDetect.Cli.Tests.Files;

public sealed class FormatTests : FileScene
{
    [Fact]
    public async Task Every_format_gives_the_same_detection_and_a_bad_file_stops_no_other()
    {
        using var source = Recording.Open(WriteRecording("in/edf.edf", 40, Seizure(15))).OpenEeg();
        var (layout, samples) = (source.Layout, new float[40 * (int)source.Layout.RateHz * source.Layout.Labels.Count]);
        Assert.Equal(samples.Length, source.Read(samples).Frames * layout.Labels.Count);
        var writer = new FormatWriter(layout.Labels, layout.RateHz, [.. samples.Chunk(layout.Labels.Count)]);
        string[] forms = ["xdf", "BINARY-MULTIPLEXED", "BINARY-VECTORIZED", "ASCII-MULTIPLEXED", "ASCII-VECTORIZED"];
        var written = Array.ConvertAll(forms, form => writer.Write(Folder.PathOf($"in/{form}"), form));
        Folder.Write("in/bad.vhdr", "nothing");
        var model = WriteModel(Detection.ModelTask.Seizure);

        var outcome = await RunAsync("detect", Folder.PathOf("in"), "--output", Folder.PathOf("out"), "--model", model, "--stream", "Amp1");

        Assert.Equal((1, "6 seizures in 6 recordings; 1 more failed.\n"), (outcome.ExitCode, outcome.Output));
        Assert.All(forms, form => Assert.Equal(Row("edf"), Row(form)));
        (await RunAsync("detect", written[1], "--output", written[2], "--model", model, "--overwrite")).AssertFailsInOneLine("will not be overwritten");

        string[] Row(string name) => File.ReadLines(Folder.PathOf($"out/{name}_events.tsv")).Last().Split('\t')[..5];
    }
}
