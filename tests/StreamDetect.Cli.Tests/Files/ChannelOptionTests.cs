using System.Text;
using StreamDetect.Detection;
using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Tests.Files;

public sealed class ChannelOptionTests : FileScene
{
    [Fact]
    public async Task A_file_with_numbers_for_labels_and_a_false_unit_is_refused_until_both_are_corrected()
    {
        var (path, model, output) = (WriteRecording("a.edf", 50, Seizure(20)), WriteModel(ModelTask.Seizure), Folder.PathOf("out.tsv"));
        var labels = string.Join(',', Recording.Open(path).Channels.Select(channel => channel.Label));
        Relabel(path, "mV", i => $"E{i + 1}");

        Assert.Contains("--channels", Assert.Throws<StreamDetectException>(Recording.Open(path).OpenEeg).Message, StringComparison.Ordinal);
        (await RunAsync("detect", path, "--model", model, "--output", output, "--channels", labels)).AssertFailsInOneLine("--unit");
        Assert.False(File.Exists(output));
        Assert.Equal(0, (await RunAsync("detect", path, "--model", model, "--output", output, "--channels", labels, "--unit", "uV")).ExitCode);
        Assert.InRange(Assert.Single(EventsFile.Read(output).Seizures).OnsetSeconds, 10, 35);
    }

    [Theory]
    [InlineData("V")]
    [InlineData("")]
    [InlineData("counts")]
    public void The_unit_given_replaces_the_files(string declared)
    {
        var path = WriteRecording("a.edf", 2);
        var clean = Read(Recording.Open(path));
        Relabel(path, declared, i => $"LA{i + 1}");

        var recording = Recording.Open(path).With(ChannelMap.None.WithUnit("0.5"));

        Assert.Equal(clean, Read(recording), (expected, actual) => Math.Abs((expected / 2) - actual) < 1e-3);
        Assert.Empty(recording.Warnings);
    }

    [Fact]
    public void Labels_that_a_model_takes_as_stored_are_given()
    {
        var path = WriteRecording("a.edf", 2);
        Relabel(path, "uV", i => $"G{i + 1}");

        using var source = Recording.Open(path).With(new ChannelMap { Wanted = ["g7", "G2"] }).OpenEeg();

        Assert.Equal(["G2", "G7"], source.Layout.Labels);
    }

    private static float[] Read(Recording recording)
    {
        using var source = recording.OpenEeg();
        var frames = new float[source.Layout.Labels.Count * 100];
        Assert.Equal(100, source.Read(frames).Frames);
        return frames;
    }

    private static void Relabel(string path, string unit, Func<int, string> label)
    {
        var (bytes, count) = (File.ReadAllBytes(path), Recording.Open(path).Channels.Count);
        for (var i = 0; i < count; i++)
        {
            // The annotations are one more signal, and the last.
            Encoding.ASCII.GetBytes(label(i).PadRight(16)).CopyTo(bytes, 256 + (16 * i));
            Encoding.ASCII.GetBytes(unit.PadRight(8)).CopyTo(bytes, 256 + (96 * (count + 1)) + (8 * i));
        }

        File.WriteAllBytes(path, bytes);
    }
}
