namespace StreamDetect.Recordings.Tests;

public sealed class EdfFaultTests : IDisposable
{
    private static readonly EdfBytes Sound = new();

    private static readonly Dictionary<string, EdfBytes> ReadPast = new()
    {
        ["record count is -1"] = Sound with { RecordCount = "-1", ExtraBytes = 5 },
        ["record count is 0"] = Sound with { RecordCount = "0" },
        ["record count is 99999999"] = Sound with { RecordCount = "99999999" },
        ["ignored 100 bytes"] = Sound with { ExtraBytes = 100 },
        ["start is unknown"] = Sound with { Date = "31.02.15" },
        ["header size is 256"] = Sound with { HeaderSize = "256" },
        ["unit is blank. Took microvolts"] = Sound with { FirstScale = "|-32768|32767|-32768|32767" },
        ["record 2 starts at 5 s"] = Sound with { Records = ["+0||#", "+5||#", "+9||#"] },
        ["1 broken annotation list"] = Sound with { Records = ["+0||#oops|text|#", "+1||#", "+2||#"] },
        ["labelled 'Fp1', and their samples differ"] = Sound with { Labels = ["Fp1", "Fp1"] },
    };

    private static readonly Dictionary<string, EdfBytes> Refused = new()
    {
        ["record count is 'many'"] = Sound with { RecordCount = "many" },
        ["header size is 'x'"] = Sound with { HeaderSize = "x" },
        ["header size is 256"] = Sound with { HeaderSize = "256", ExtraBytes = 1 },
        ["record duration is '0'"] = Sound with { Duration = "0" },
        ["record duration is '-1'"] = Sound with { Duration = "-1" },
        ["record duration is 'NaN'"] = Sound with { Duration = "NaN" },
        ["record 2 has no time"] = Sound with { Reserved = "EDF+D", Records = ["+0||#", ""] },
        ["time goes back: record 3"] = Sound with { Reserved = "EDF+D", Records = ["+0||#", "+5||#", "+2||#"] },
        ["samples before it last until 4 s"] = Sound with { Reserved = "EDF+D", Records = ["+0||#", "+0.9||#", "+1.8||#", "+2.7||#", "+3.9||#"] },
    };

    private readonly ScratchFolder folder = new();

    public static TheoryData<string> Warnings => [.. ReadPast.Keys];

    public static TheoryData<string> Refusals => [.. Refused.Keys];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Warnings))]
    public void A_fault_with_a_clear_meaning_warns_and_loses_nothing(string warning)
    {
        var recording = ReadPast[warning].Open(folder);
        Assert.Contains(warning, Assert.Single(recording.Warnings));
        Assert.Equal([new Segment(0, 3)], recording.Segments);
        Assert.Equal(Enumerable.Range(0, 12).SelectMany(n => new float[] { n, n + 1000 }), recording.OpenEeg().ReadAll());
    }

    [Theory]
    [MemberData(nameof(Refusals))]
    public void An_unclear_fault_is_refused_by_file_and_field(string cause)
    {
        var message = Sources.Refusal(() => Refused[cause].Open(folder));
        Assert.Contains("made.edf: ", message);
        Assert.Contains(cause, message);
    }

    [Theory]
    [InlineData("uV|5|5|0|100", "physical minimum and maximum")]
    [InlineData("uV|0|100|100|100", "digital minimum")]
    [InlineData("uV|0|lots|0|100", "physical maximum is 'lots'")]
    [InlineData("uV|0|1e300|0|100", "too large")]
    [InlineData("|-1|1|0|100", "may be V or mV")]
    [InlineData("degC|0|100|0|100", "not a voltage")]
    public void A_bad_scale_costs_only_its_channel(string scale, string cause)
    {
        var recording = (Sound with { FirstScale = scale }).Open(folder);
        Assert.Matches($"'Fp1'.*{cause}", Assert.Single(recording.Warnings));
        Assert.Equal([1], recording.EegChannels);
        Assert.Equal([null, 1005.5], recording.MeanMicrovolts());
    }

    [Theory]
    [InlineData("02.06.85", "Startdate X", 1985)]
    [InlineData("02:06:84", "", 2084)]
    [InlineData("02.06.84", "Startdate 02-JUN-1984 X", 1984)]
    [InlineData("02.06.yy", "Startdate 02-JUN-2090 X", 2090)]
    public void The_century_follows_the_standard(string date, string field, int year) =>
        Assert.Equal(new DateTime(year, 6, 2, 10, 41, 57), (Sound with { Date = date, RecordingField = field }).Open(folder).Start);

    [Fact]
    public void Annotations_survive_a_broken_neighbour_and_a_latin1_byte() => Assert.Equal(
        [new Annotation(0.5, 0, "+1"), new Annotation(2, 1.5, "Anfall ü")],
        (Sound with { Records = ["+0||#+x|lost|#+2~1.5|Anfall ü|#", "+1||#+0.5|+1|#"] }).Open(folder).Annotations);

    [Fact]
    public void A_block_ends_at_a_gap_and_the_next_keeps_its_true_time()
    {
        using var source = (Sound with { Reserved = "EDF+D", Records = ["+0.5||#", "+1.55||#", "+10.5||#"] }).Open(folder).OpenEeg();
        var buffer = new float[2 * 6];
        Assert.Equal(
            [(6, 0, false), (2, 1.5, false), (4, 10, true), (0, 11, false)],
            Enumerable.Range(0, 4).Select(_ => source.Read(buffer)).Select(block => (block.Frames, block.Start.TotalSeconds, block.FollowsGap)).ToArray());
    }

    [Fact]
    public void The_commonest_rate_is_analysed()
    {
        var recording = (Sound with { Labels = ["Cz", "ECG", "Fp1", "F7"], SamplesPerRecord = [8, 8, 4, 4] }).Open(folder);
        Assert.Equal([2, 3], recording.EegChannels);
        Assert.Contains("left out 'Cz'", Assert.Single(recording.Warnings));
    }

    [Fact]
    public void Without_eeg_the_labels_are_named() =>
        Assert.Matches("no usable EEG channel.*'ECG', 'X1'", Sources.Refusal((Sound with { Labels = ["ECG", "X1"] }).Open(folder).OpenEeg));

    [Theory]
    [InlineData(7, 5)]
    [InlineData(30_000, 4097)]
    [InlineData(150_001, 333)]
    public void Records_and_reads_of_any_size_give_the_same_samples(int perRecord, int perRead) => Assert.Equal(
        Enumerable.Range(0, 3 * perRecord).SelectMany(n => new float[] { (short)n, (short)(n + 1000) }).ToArray(),
        (Sound with { SamplesPerRecord = [perRecord, perRecord] }).Open(folder).OpenEeg().ReadAll(perRead, 1));
}
