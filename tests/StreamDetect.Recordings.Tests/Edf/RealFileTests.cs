using System.Text.Json;
using StreamDetect.Recordings.Xdf;

namespace StreamDetect.Recordings.Tests;

public sealed class RealFileTests
{
    [Fact]
    public void Every_recording_gives_its_expected_values()
    {
        var files = Outside.SharedJson("formats/expected.json").Items("files").Where(file => RecordingFiles.HasRecordingName(file.Text("file"))).ToArray();
        Assert.NotEmpty(files);
        Assert.All(files, expected =>
        {
            var path = Outside.Shared($"formats/files/{expected.Text("file")}");
            if (expected.TryGetProperty("refuse", out _))
            {
                Assert.Contains("signal count is '0  E'", Sources.Refusal(() => Recording.Open(path)));
                return;
            }

            if (expected.TryGetProperty("streams", out _))
            {
                AssertStreams(expected.Items("streams"), path);
                return;
            }

            var recording = Recording.Open(path);
            AssertTimes(expected, recording);
            AssertChannels(expected.Items("channels"), recording);
        });
    }

    [Theory]
    [InlineData("edf/chbmit-header.edf", 23)]
    [InlineData("edf/nihon-kohden.EDF", 21)]
    [InlineData("edf/sleep-30s-records.edf", 2)]
    [InlineData("made/local-spellings.edf", 3)]
    public void Only_the_eeg_channels_are_opened(string file, int count)
    {
        using var source = Recording.Open(Outside.Shared($"formats/files/{file}")).OpenEeg();
        Assert.Equal(count, source.Layout.Labels.Count);
    }

    [Theory]
    [InlineData("bdf/biosemi-64.bdf")]
    [InlineData("bdf/status-marked-uv.bdf")]
    public void Status_is_read_as_bits(string file)
    {
        var expected = Outside.SharedJson("formats/expected.json").Items("files").Single(one => one.Text("file") == file).GetProperty("status");
        var recording = Recording.Open(Outside.Shared($"formats/files/{file}"));
        var status = recording.Channels.Index().Single(channel => channel.Item.Label == "Status").Index;
        var bits = Array.ConvertAll(recording.OpenChannels([status]).ReadAll(), value => (int)value);
        var changes = Enumerable.Range(1, bits.Length - 1).Where(i => (ushort)bits[i] != (ushort)bits[i - 1]).Select(i => (i, bits[i] & 0xFFFF)).ToArray();
        Assert.Equal((expected.Int("first_code"), expected.Int("first_high_byte"), expected.Int("code_changes")), (bits[0] & 0xFFFF, bits[0] >> 16, changes.Length));
        Assert.Equal(expected.Items("first_changes").Select(change => (change.Int("sample"), change.Int("code"))), changes.Take(8));
    }

    [Fact]
    public void A_file_of_annotations_says_that_it_has_no_signals() =>
        Assert.Contains("no signals", Sources.Refusal(Recording.Open(Outside.Shared("formats/files/edf/annotations-only.edf")).OpenEeg));

    private static void AssertStreams(JsonElement[] streams, string path)
    {
        using var file = InputFile.Open(path);
        var index = new XdfIndex(path, file, []);
        Assert.Equal(
            streams.Select(one => (one.Int("id"), one.Text("name"), one.Text("type"), one.Int("channel_count"), one.Double("nominal_rate"), one.Int("samples"), one.Int("clock_offsets"))),
            index.Streams.Select(one => ((int)one.Id, one.Name, one.Type, one.ChannelCount, one.RateHz, (int)one.Samples, one.Offsets.Count)));
        foreach (var (expected, stream) in streams.Zip(index.Streams).Where(pair => pair.Second.Samples > 0))
        {
            var (cursor, clock, textBytes) = (new XdfCursor(index, stream, file), new XdfClock(stream.Offsets), long.MaxValue);
            List<(double Stored, double Time, string Text)> read = [];
            while (cursor.Next())
            {
                read.Add((cursor.Stamp, clock.Synchronise(cursor.Stamp), stream.Numbers is null ? cursor.ReadText(ref textBytes) : $"{cursor.ReadNumbers().Length}"));
            }

            Close.Equal(expected.Doubles("stored_first_last"), [read[0].Stored, read[^1].Stored], 1e-6);
            Close.Equal(expected.Doubles("synchronised_first_last"), [read[0].Time, read[^1].Time], 1e-3);
            if (stream.Numbers is null)
            {
                Assert.Equal(expected.Items("markers").Select(marker => marker.Text("text")), read.Take(10).Select(marker => marker.Text));
                Close.Equal(expected.Items("markers").Select(marker => marker.Double("time")), read.Take(10).Select(marker => marker.Time), 1e-3);
                continue;
            }

            var (timeline, recording) = (new XdfTimeline(index, stream, file, []), Recording.Open(path, stream.Name));
            Close.Equal(expected.Doubles("dejittered_first_last"), [timeline.Stamped[0].First, timeline.Stamped[^1].Last], 5e-3);
            Assert.Equal(expected.Double("effective_rate"), timeline.EffectiveRateHz!.Value, 1e-3);
            Assert.Equal(expected.Items("segment_sample_ranges").Select(range => range[1].GetInt64() - range[0].GetInt64() + 1), timeline.Stamped.Select(run => run.Samples));
            Close.Equal(expected.Doubles("mean"), recording.MeanMicrovolts().Select(mean => mean!.Value), 1e-3);
            var samples = recording.OpenChannels([.. Enumerable.Range(0, stream.ChannelCount)], asStored: true).ReadAll();
            Close.Equal(expected.Items("first").SelectMany(frame => frame.Deserialize<float[]>()!), samples.Take(3 * stream.ChannelCount), 1e-3);
        }
    }

    private static void AssertTimes(JsonElement expected, Recording recording)
    {
        Assert.Equal(expected.GetProperty("start").Deserialize<DateTime?>(), recording.Start);
        if (expected.TryGetProperty("new_segment_samples", out _))
        {
            var firsts = recording.Segments.Select((_, i) => recording.Segments.Take(i).Sum(segment => segment.DurationSeconds) * recording.Channels[0].RateHz);
            Close.Equal(expected.Doubles("new_segment_samples"), firsts, 1e-6);
            Assert.Equal(expected.Items("annotations").Select(note => note.Text("type")), recording.StoredAnnotations.Take(20).Select(note => note.Type));
        }
        else
        {
            Close.Equal(
                expected.Items("segments").SelectMany(OnsetAndDuration),
                recording.Segments.SelectMany(segment => new[] { segment.OnsetSeconds, segment.DurationSeconds }),
                1e-6);
        }

        Assert.Equal(expected.Int("annotation_count"), recording.Annotations.Count);
        var (listed, read) = (expected.Items("annotations"), recording.StoredAnnotations.Take(20).ToArray());
        Assert.Equal(listed.Select(note => note.Text("text")), read.Select(note => note.Text));
        Close.Equal(listed.SelectMany(OnsetAndDuration), read.SelectMany(note => new[] { note.OnsetSeconds, note.DurationSeconds }), 1e-6);

        static double[] OnsetAndDuration(JsonElement span) => [span.Double("onset"), span.Double("duration")];
    }

    private static void AssertChannels(JsonElement[] channels, Recording recording)
    {
        Assert.Equal(channels.Select(channel => channel.Text("label")), recording.Channels.Select(channel => channel.Label));
        var means = recording.MeanMicrovolts();
        foreach (var (index, expected) in channels.Index())
        {
            var (channel, samples) = (recording.Channels[index], recording.OpenChannels([index]).ReadAll());
            Assert.Equal(expected.Double("rate"), channel.RateHz, 1e-6);
            Assert.Equal((expected.Int("samples"), expected.Int("samples")), (channel.Samples, samples.Length));
            Assert.Equal(expected.Text("unit") switch { "uV" => ChannelValues.Microvolts, "bits" => ChannelValues.Bits, _ => ChannelValues.OtherUnit }, channel.Values);
            Assert.Equal(channel.Values == ChannelValues.Microvolts, means[index] is not null);
            if (channel.Values != ChannelValues.Bits)
            {
                double[] wanted = [.. expected.Doubles("first"), expected.Double("last"), expected.Double("mean")];
                double[] got = [.. samples.Take(3), samples[^1], means[index] ?? samples.Average(value => (double)value)];
                Assert.All(wanted.Zip(got), pair => Assert.Equal(pair.First, pair.Second, Math.Max(0.001, Math.Abs(pair.First) * 1e-6)));
            }
        }
    }
}
