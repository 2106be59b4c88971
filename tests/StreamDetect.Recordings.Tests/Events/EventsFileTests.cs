using System.Text;

namespace StreamDetect.Recordings.Tests;

public sealed class EventsFileTests : IDisposable
{
    private const string Header = "onset\tduration\teventType\tconfidence\tchannels\tdateTime\trecordingDuration\n";
    private const string Row = "1036.89\t20.50\tsz_föc\t0.00\tF7-T7,T7-P7\t2000-01-02 03:04:05\t3600.00\n";

    private readonly ScratchFolder folder = new();

    public static TheoryData<string> Spellings =>
    [
        Header + Row,
        (Header + Row).Replace("\n", "\r\n"),
        (Header + Row).Replace('\n', '\r'),
        (Header + Row).Replace('\t', ';').Replace('.', ','),
        (Header + Row).Replace("F7-T7,T7-P7", "\"F7-T7, T7-P7\"").Replace('\t', ','),
        (Header + Row).Replace("\t", " \t ").TrimEnd(),
        "Seizure onset times, ward 3\n\n" + Header.ToUpperInvariant() + "\t\t\n# checked\n" + Row + "\n\n",
        Header + Row.Replace("1036.89", "1,036.89").Replace("02 03", "02T03"),
    ];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Spellings))]
    public void Every_spelling_and_encoding_means_the_same(string text)
    {
        Encoding[] encodings = [Encoding.UTF8, Encoding.Latin1, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32, new UnicodeEncoding(false, false)];
        Assert.All(encodings, encoding =>
        {
            File.WriteAllText(folder.PathOf("in.tsv"), text, encoding);
            var file = EventsFile.Read(folder.PathOf("in.tsv"));
            Assert.Empty(file.Warnings);
            Assert.Single(file.Seizures);
            file.Write(folder.PathOf("out.tsv"));
            Assert.Equal(Header + Row, File.ReadAllText(folder.PathOf("out.tsv")));
        });
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("from\tto\n1\t2", "column 'onset'")]
    [InlineData("onset\teventType\n1\tsz", "line 1: the header needs")]
    [InlineData("onset\tonset\tduration\teventType\n", "twice")]
    [InlineData(Header + Row + "soon\t1\tsz", "line 3: onset is 'soon'")]
    [InlineData(Header + "n/a\t1\tsz", "line 2: the onset is missing")]
    [InlineData(Header + "#REF!\t1\tsz", "line 2: onset is '#REF!'")]
    [InlineData(Header + "5\t-1\tsz", "ends before it starts")]
    [InlineData(Header + "5\tn/a\tsz", "duration is missing")]
    [InlineData(Header + "5\t1", "2 of the header's 7 fields")]
    [InlineData(Header + "1,036\t1\tsz", "decimals or thousands")]
    [InlineData("onset,duration,eventType\n1,5,2,5,sz", "5 fields")]
    public void An_unclear_file_is_refused_with_its_line(string text, string cause) => Assert.Contains(cause, Sources.Refusal(() => Read(text)));

    [Theory]
    [InlineData("Seizure")]
    [InlineData("sz.")]
    [InlineData("")]
    public void A_type_that_may_mean_a_seizure_is_not_dropped_in_silence(string type) =>
        Assert.Contains("do not count as seizures", Assert.Single(Read($"{Header}1\t2\t{type}\n").Warnings));

    [Fact]
    public void A_latin1_byte_changes_only_its_own_field()
    {
        File.WriteAllBytes(folder.PathOf("mixed.tsv"), [.. "onset\tduration\teventType\n1\t2\tä\n3\t4\t"u8, 0xF6, 0, (byte)'\n']);
        Assert.Equal(["ä", "ö"], EventsFile.Read(folder.PathOf("mixed.tsv")).Events.Select(row => row.Type));
    }

    [Fact]
    public void Plain_bids_is_read_by_column_name()
    {
        var file = Read("trial_type\tduration\tonset\nsz\t2\t1\nphotic\tn/a\t9\n");
        Assert.Equal([(1, 2, true), (9, 0, false)], file.Events.Select(row => (row.OnsetSeconds, row.DurationSeconds, row.IsSeizure)));
        Assert.Null(file.RecordingSeconds);
    }

    [Fact]
    public void Events_past_the_end_are_clipped_with_a_warning()
    {
        var file = Read(Header + "90\t20\tsz\tn/a\tn/a\tn/a\t100\n200\t5\tsz\tn/a\tn/a\tn/a\t100\n");
        Assert.Equal(100, Assert.Single(file.Events).EndSeconds);
        Assert.Equal(2, file.Warnings.Count);
    }

    [Fact]
    public void No_events_are_written_as_one_background_row()
    {
        new EventsFile([], 60).Write(folder.PathOf("new/none.tsv"));
        Assert.Equal(Header + "0.00\t60.00\tbckg\tn/a\tn/a\tn/a\t60.00\n", File.ReadAllText(folder.PathOf("new/none.tsv")));
    }

    [Fact]
    public void A_label_stays_one_cell_of_text()
    {
        new EventsFile([new RecordingEvent(1, 2, "sz") { Channels = ["=a\tb\n\"c"], RaisedAtSeconds = 4 }], 60).Write(folder.PathOf("x.tsv"), withRaisedAt: true);
        var row = Assert.Single(EventsFile.Read(folder.PathOf("x.tsv")).Events);
        Assert.Equal(("'=a\\u0009b\\u000a\"c", 4), (Assert.Single(row.Channels), row.RaisedAtSeconds));
    }

    [Fact]
    public void The_szcore_sample_gives_its_expected_values()
    {
        const string Sample = "annotations/szcore_events.tsv";
        var expected = Outside.SharedJson("formats/expected.json").Items("files").Single(file => file.Text("file") == Sample);
        var file = EventsFile.Read(Outside.Shared($"formats/files/{Sample}"));
        Assert.Equal(expected.Double("recording_seconds"), file.RecordingSeconds);
        Assert.Equal(
            expected.Items("events").Select(row => (row.Double("onset"), row.Double("duration"), row.Text("type"))),
            file.Events.Select(row => (row.OnsetSeconds, row.DurationSeconds, row.Type)));
        Assert.Equal([1, null, 0], file.Events.Select(row => row.Confidence));
    }

    private EventsFile Read(string text) => EventsFile.Read(folder.Write("x_events.tsv", text));
}
