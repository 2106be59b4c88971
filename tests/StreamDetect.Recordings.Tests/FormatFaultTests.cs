using System.Buffers.Binary;
using System.Text;

namespace StreamDetect.Recordings.Tests;

public sealed class FormatFaultTests : IDisposable
{
    private static readonly byte[] Boundary = [1, 18, 5, 0, .. Convert.FromHexString("43A546DCCBF5410FB30ED5467383CBE4")];
    private static readonly FormatWriter Ramp = new(["Fp1", "F7"], 100, [.. Enumerable.Range(0, 1000).Select(frame => new float[] { frame, -frame })]);

    // A chunk of ten of the ramp's frames.
    private const int ChunkBytes = 11 + 2 + (10 * 17);

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Xdf_goes_on_at_the_boundary_after_damage_and_keeps_the_time()
    {
        var sound = Ramp.Xdf();
        int From(int chunk) => sound.Length - ((100 - chunk) * ChunkBytes);

        var recording = OpenXdf([.. sound[..From(30)], 77, .. sound[(From(30) + 1)..From(50)], .. Boundary, .. sound[From(50)..]]);

        AssertSegments(recording, 0, 3, 5, 5);
        Assert.Equal([.. Enumerable.Range(0, 300), .. Enumerable.Range(500, 500)], recording.OpenEeg().ReadAll().Column(0, 2).Select(value => (int)value));
        Assert.NotEmpty(recording.Warnings);
    }

    [Fact]
    public void Xdf_with_trailing_zeros_is_whole()
    {
        var recording = OpenXdf([.. Ramp.Xdf(), .. new byte[4096]]);

        Assert.Equal(Ramp.Frames.SelectMany(frame => frame), recording.OpenEeg().ReadAll());
        Assert.NotEmpty(recording.Warnings);
    }

    [Theory]
    [InlineData(60, 64)]
    [InlineData(-60, 4)]
    public void Xdf_stamps_that_step_start_a_segment_which_never_goes_back(double stepSeconds, double secondOnset)
    {
        var recording = OpenXdf(Ramp.Xdf(frame => (frame / 100.0) + (frame >= 400 ? stepSeconds : 0)));

        AssertSegments(recording, 0, 4, secondOnset, 6);
        Assert.Equal(stepSeconds < 0, recording.Warnings.Count > 0);
    }

    [Theory]
    [InlineData("20300102030505000000", 60)]
    [InlineData("20300102030000000000", 4)]
    [InlineData("", 4)]
    public void A_BrainVision_segment_starts_at_its_date_or_else_at_once(string date, double secondOnset)
    {
        Ramp.Write(folder.PathOf("a"), "BINARY-MULTIPLEXED");
        File.AppendAllText(folder.PathOf("a.vmrk"), $"Mk2=New Segment,,401,1,0,{date}\nMk3=Comment,note,501,1,0\n");

        var recording = Recording.Open(folder.PathOf("a.vhdr"));

        AssertSegments(recording, 0, 4, secondOnset, 6);
        Assert.Equal(secondOnset + 1, recording.Annotations[^1].OnsetSeconds, 6);
    }

    [Theory]
    [InlineData("INT_16", 2, false, -300)]
    [InlineData("INT_16", 2, true, -300)]
    [InlineData("UINT_16", 2, false, 40_000)]
    [InlineData("UINT_16", 2, true, 40_000)]
    [InlineData("INT_32", 4, false, -100_000)]
    [InlineData("INT_32", 4, true, -100_000)]
    public void BrainVision_integers_are_read_in_both_byte_orders(string format, int width, bool isBigEndian, int stored)
    {
        var (header, bytes) = (folder.PathOf("a.vhdr"), new byte[4]);
        var samples = Ramp.Write(folder.PathOf("a"), "BINARY-MULTIPLEXED");
        File.WriteAllText(header, File.ReadAllText(header).Replace("IEEE_FLOAT_32", $"{format}\nUseBigEndianOrder={(isBigEndian ? "YES" : "NO")}", StringComparison.Ordinal), Encoding.UTF8);
        BinaryPrimitives.WriteInt32LittleEndian(bytes, stored);
        byte[] value = [.. isBigEndian ? bytes.Take(width).Reverse() : bytes.Take(width)];
        File.WriteAllBytes(samples, [.. value, .. new byte[width]]);

        Assert.Equal([stored / 2f, 0], Recording.Open(header).OpenEeg().ReadAll());
    }

    private static void AssertSegments(Recording recording, params double[] onsetsAndDurations) =>
        Assert.Equal(onsetsAndDurations, recording.Segments.SelectMany(segment => new[] { segment.OnsetSeconds, segment.DurationSeconds }).Select(seconds => Math.Round(seconds, 3)));

    private Recording OpenXdf(byte[] bytes)
    {
        File.WriteAllBytes(folder.PathOf("a.xdf"), bytes);
        return Recording.Open(folder.PathOf("a.xdf"));
    }
}
