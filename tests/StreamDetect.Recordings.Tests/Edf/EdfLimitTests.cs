using StreamDetect.Recordings.Edf;
using StreamDetect.Recordings.Reading;

namespace StreamDetect.Recordings.Tests;

/// <summary>Each limit, at it and just past it.</summary>
public sealed class EdfLimitTests : IDisposable
{
    private const int Half = RecordingLimits.MostTextBytes / 2;
    private static readonly EdfBytes Sound = new();

    // Without records, a header is refused for its claim alone.
    private static readonly EdfBytes Empty = Sound with { Records = [] };
    private static readonly EdfBytes Gapped = Sound with { Reserved = "EDF+D", AnnotationSamples = 8 };

    private static readonly Dictionary<string, Func<int, EdfBytes>> Files = new()
    {
        ["signal count is '4097'"] = past => Empty with
        {
            Labels = [.. Enumerable.Repeat("ECG", RecordingLimits.MostChannels - 1 + past)],
            SamplesPerRecord = [.. Enumerable.Repeat(1, RecordingLimits.MostChannels - 1 + past)],
        },
        ["rate of 'F7' is 1000001 Hz"] = past => Empty with { SamplesPerRecord = [1, RecordingLimits.HighestRateHz + past] },
        ["one record take over the limit of 16 MiB"] = past => Empty with { AnnotationSamples = Half + past },
        ["over ten years long"] = past => Sound with { Duration = $"{(Recording.LongestSeconds / 4) + past}", Records = ["", "", "", ""] },
        ["record 2 makes the recording over ten years"] = past => Gapped with { Records = ["-1||#", $"+{Recording.LongestSeconds - 2 + past}||#"] },
        ["100000 segments"] = past => Gapped with { SamplesPerRecord = [1, 0], Records = [.. Enumerable.Range(0, RecordingLimits.MostSegments + past).Select(i => $"+{2 * i}||#")] },
        ["500000 annotations"] = past => Sound with
        {
            AnnotationSamples = RecordingLimits.MostAnnotations + 8,
            Records = ["+0||#+0|" + string.Concat(Enumerable.Repeat("a|", RecordingLimits.MostAnnotations + past))],
        },
        ["texts take over the limit of 16 MiB"] = past => Sound with
        {
            AnnotationSamples = (Half / 2) + 8,
            Records = [$"+0|{new string('a', Half)}|", $"+1|{new string('a', Half + past)}|"],
        },
    };

    private readonly ScratchFolder folder = new();

    public static TheoryData<string> Reasons => [.. Files.Keys];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Reasons))]
    public void A_file(string reason)
    {
        Assert.NotEmpty(Files[reason](0).Open(folder).Channels);
        Assert.Contains(reason, Sources.Refusal(() => Files[reason](1).Open(folder)));
    }

    [Fact]
    public void Samples_in_a_record()
    {
        var bytes = (Empty with { Duration = "1000", SamplesPerRecord = [EdfHeader.MostSamplesPerRecord, 1] }).ToBytes();
        var path = folder.PathOf("long.edf");
        File.WriteAllBytes(path, bytes);
        Assert.Equal(99_999.999, Recording.Open(path).Channels[0].RateHz);

        "1e8     "u8.CopyTo(bytes.AsSpan(bytes.AsSpan().IndexOf("99999999"u8)));
        File.WriteAllBytes(path, bytes);
        Assert.Contains("'1e8', which is over the limit of 99999999", Sources.Refusal(() => Recording.Open(path)));
    }
}
