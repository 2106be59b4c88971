using StreamDetect.Signal;

namespace StreamDetect.Recordings.Tests;

public sealed class EdfWriterTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    private string Target => folder.PathOf("written.edf");

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(256)]
    [InlineData(487.5)]
    public void Samples_start_and_annotations_come_back(double rateHz)
    {
        var start = new DateTime(2031, 2, 3, 4, 5, 6, 250);
        Annotation[] notes = [.. Enumerable.Range(0, 100).Select(i => new Annotation(i / 8.0, i % 2, $"发作 {i}"))];
        Assert.Equal(0, EdfWriter.Write(Target, Simulated(20, rateHz), start, notes));

        var recording = Recording.Open(Target);
        Assert.Empty(recording.Warnings);
        Assert.Equal(("EDF+C", start, rateHz), (recording.Format, recording.Start, recording.Channels[0].RateHz));
        Assert.Equal(notes, recording.Annotations);
        Close.Equal(Simulated(20, rateHz).ReadAll(), recording.OpenEeg().ReadAll(), 0.0501);
    }

    [Fact]
    public void A_part_record_is_padded_and_marked()
    {
        EdfWriter.Write(Target, Simulated(2.25), annotations: [new Annotation(0, 0, "a\u0014b")]);
        var recording = Recording.Open(Target);
        Assert.Equal([new Annotation(0, 0, "a\\u0014b"), new Annotation(2.25, 0.75, "Padding")], recording.Annotations);
        Assert.Single(recording.OpenEeg().ReadAll().Column(0, 19)[575..].Distinct());
    }

    [Fact]
    public void Gaps_are_kept()
    {
        var gapped = new EdfBytes { Reserved = "EDF+D", Records = ["+0||#", "+3.5||#", "+4.5||#"] }.Open(folder);
        using (var source = gapped.OpenEeg())
        {
            EdfWriter.Write(Target, source);
        }

        Assert.Equal([new Segment(0, 1), new Segment(3.5, 2)], Recording.Open(Target).Segments);
        Close.Equal(gapped.OpenEeg().ReadAll(), Recording.Open(Target).OpenEeg().ReadAll(), 0.001);
    }

    [Fact]
    public void Clipped_samples_are_counted()
    {
        var samples = Simulated(2).ReadAll();
        Assert.Equal(samples.Count(value => Math.Abs(value) > 5.00008), EdfWriter.Write(Target, Simulated(2), rangeMicrovolts: 5));
        Close.Equal(samples.Select(value => Math.Clamp(value, -5, 5)), Recording.Open(Target).OpenEeg().ReadAll(), 0.001);
    }

    [Fact]
    public void A_failure_leaves_the_old_file_and_nothing_else()
    {
        var cutShort = new EdfBytes().Open(folder);
        using var source = cutShort.OpenChannels([0]);
        File.WriteAllText(cutShort.Path, "");
        File.WriteAllText(Target, "old");
        Assert.Throws<StreamDetectException>(() => EdfWriter.Write(Target, source));
        Assert.Equal("old", File.ReadAllText(Target));
        Assert.Equal(2, Directory.GetFiles(folder.Root).Length);
    }

    private static SimulatedEeg Simulated(double seconds, double rateHz = 256) => new(new SimulationPlan { RateHz = rateHz, Duration = TimeSpan.FromSeconds(seconds) });
}
