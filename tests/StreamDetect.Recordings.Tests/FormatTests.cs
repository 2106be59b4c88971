using System.Text;
using StreamDetect.Signal;

namespace StreamDetect.Recordings.Tests;

public sealed class FormatTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    private string Stem => folder.PathOf("a");

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("xdf")]
    [InlineData("BINARY-MULTIPLEXED")]
    [InlineData("ASCII-MULTIPLEXED")]
    public void A_cut_at_any_byte_gives_a_prefix(string form)
    {
        var eeg = Sine(12);
        var path = eeg.Write(Stem, form);
        var (bytes, lengths) = (File.ReadAllBytes(path), new List<int>());
        for (var cut = 4; cut <= bytes.Length; cut++)
        {
            File.WriteAllBytes(path, bytes[..cut]);
            var recording = Recording.Open(path);
            var samples = recording.EegChannels.Count > 0 ? recording.OpenEeg().ReadAll() : [];
            Assert.Equal(eeg.Frames.SelectMany(frame => frame).Take(samples.Length), samples);
            lengths.Add(samples.Length / 2);
        }

        Assert.Equal(Enumerable.Range(1, 12), lengths.Where(length => length > 0).Distinct());
    }

    [Theory]
    [InlineData("xdf")]
    [InlineData("BINARY-MULTIPLEXED")]
    [InlineData("ASCII-MULTIPLEXED")]
    public void A_file_that_shrinks_or_grows_gives_what_it_holds(string form)
    {
        var eeg = Sine(20_000);
        var recording = Recording.Open(eeg.Write(Stem, form));
        var source = recording.OpenEeg();
        Assert.Equal(100, source.Read(new float[200]).Frames);
        var path = Sine(15_000).Write(Stem, form);
        Assert.Equal(eeg.Frames[100..15_000].SelectMany(frame => frame), source.ReadAll());
        Assert.Contains("shorter", Assert.Single(recording.Warnings));
        Assert.Equal(60, recording.Duration.TotalSeconds, 1e-6);

        recording = Recording.Open(path);
        eeg.Write(Stem, form);
        Assert.Equal(30_000, recording.OpenEeg().ReadAll().Length);
        Assert.Contains("grew", Assert.Single(recording.Warnings));
    }

    [Theory]
    [InlineData(232.0)]
    [InlineData(270.0)]
    public void Xdf_samples_lie_where_their_stamps_say(double trueHz)
    {
        var eeg = Sine(5000) with { Frames = [.. Enumerable.Range(0, 5000).Select(i => new[] { Wave(StampOf(i)), 7 })] };
        File.WriteAllBytes(Stem, eeg.Xdf(StampOf));
        var recording = Recording.Open(Stem);
        Assert.Contains($"{trueHz} Hz", Assert.Single(recording.Warnings));
        Close.Equal([0, StampOf(2500)], recording.Segments.Select(segment => segment.OnsetSeconds), 1e-6);
        using var source = recording.OpenEeg();
        var frames = new float[20_000];
        for (var run = 0; run < 2; run++)
        {
            var block = source.Read(frames);
            Assert.Equal((run == 1, (int)Math.Round(2500 / trueHz * 250)), (block.FollowsGap, block.Frames));
            Assert.All(Enumerable.Range(10, block.Frames - 20), i => Assert.Equal(Wave(block.Start.TotalSeconds + (i / 250.0)), frames[2 * i], 1.5));
            Assert.Equal(7, frames[999]);
        }

        double StampOf(int i) => (i / trueHz) + (i < 2500 ? 0 : 30);
    }

    [Fact]
    public void Of_several_streams_one_must_be_chosen()
    {
        File.WriteAllBytes(Stem, Sine(12).Xdf(streams: 2));
        Assert.Contains("--stream with one of 'Amp1', 'Amp2'", Sources.Refusal(Recording.Open(Stem).OpenEeg));
        Assert.Equal(24, Recording.Open(Stem, "amp2").OpenEeg().ReadAll().Length);
    }

    [Fact]
    public void A_header_reads_as_people_save_it_and_only_in_its_folder()
    {
        var eeg = Sine(12);
        eeg.Write(Stem, "BINARY-VECTORIZED");
        var header = File.ReadAllText($"{Stem}.vhdr");
        foreach (var encoding in new[] { Encoding.Unicode, Encoding.Latin1 })
        {
            File.WriteAllText($"{Stem}.vhdr", header.ToLowerInvariant().Replace("0.5", "0,5").Replace("\n", "\r\n\r\n"), encoding);
            Assert.Equal(eeg.Frames.SelectMany(frame => frame), Recording.Open($"{Stem}.vmrk").OpenEeg().ReadAll());
        }

        Assert.Contains("not in the header's folder", Sources.Refusal(() => Recording.Open(folder.Write("in/b.vhdr", header.Replace("$b", "../a")))));
    }

    [Theory]
    [InlineData("xdf", "xdf")]
    [InlineData("BINARY-VECTORIZED", "vhdr")]
    [InlineData("ASCII-MULTIPLEXED", "eeg")]
    [InlineData("ASCII-VECTORIZED", "eeg")]
    public Task Damage_is_read_past_or_refused(string form, string damaged)
    {
        var path = Sine(12).Write(Stem, form);
        var sound = File.ReadAllBytes($"{Stem}.{damaged}");
        return Fuzz.RunAsync(300, mutator =>
        {
            File.WriteAllBytes($"{Stem}.{damaged}", mutator.Mutate(sound));
            return Fuzz.Parse<float[], StreamDetectException>(16 << 20, () => Recording.Open(path).OpenEeg().ReadAll()) is not null;
        });
    }

    private static float Wave(double seconds) => (float)(100 * double.SinPi(2 * seconds));

    private static FormatWriter Sine(int frames) => new(["C3", "C4"], 250, [.. Enumerable.Range(0, frames).Select(i => new[] { Wave(i / 250.0), i + 0.123f })]);
}
