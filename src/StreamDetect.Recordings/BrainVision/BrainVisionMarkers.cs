using System.Globalization;
using StreamDetect.Recordings.Reading;
using StreamDetect.Recordings.Text;

namespace StreamDetect.Recordings.BrainVision;

/// <summary>The marker file: the annotations, and the segments that its New Segment markers start.</summary>
internal sealed class BrainVisionMarkers
{
    public const int MostBytes = 64 << 20;

    private readonly double rateHz;
    private readonly List<Marker> markers = [];
    private readonly List<long> firstSamples = [0];
    private readonly List<double> onsets = [0];

    public BrainVisionMarkers(IniFile header, double rateHz, long samples, List<string> warnings)
    {
        this.rateHz = rateHz;
        if (BrainVisionFiles.Find(header, "MarkerFile", warnings) is { } path)
        {
            Read(new IniFile(path, MostBytes), warnings);
        }
        else
        {
            warnings.Add("there is no marker file, so there are no annotations, and the start and any gaps are unknown.");
        }

        if (markers.Count(marker => marker.Sample > samples) is > 0 and var late)
        {
            warnings.Add($"{late} of the markers lie past the last sample. The data file may be cut short.");
        }

        Place(samples);
        long[] ends = [.. firstSamples.Skip(1), samples];
        Runs = samples == 0 ? [] : [.. firstSamples.Select((first, i) => new FrameRun(new Segment(onsets[i], (ends[i] - first) / rateHz), ends[i] - first))];
        if (Runs.Count > RecordingLimits.MostSegments)
        {
            throw header.Fault($"the markers make over the limit of {RecordingLimits.MostSegments} segments");
        }

        if (TrueSeconds(samples) > Recording.LongestSeconds)
        {
            throw header.Fault("SamplingInterval and the New Segment dates make the recording over ten years long");
        }

        Stored = [.. markers.Select(marker => new Annotation(marker.Sample / rateHz, marker.Size / rateHz, marker.Text) { Type = marker.Type })];
        Timed =
        [
            .. markers.OrderBy(marker => marker.Sample).Select(marker => new Annotation(
                TrueSeconds(marker.Sample),
                marker.Size == 0 ? 0 : TrueSeconds(marker.Sample + marker.Size - 1) + (1 / rateHz) - TrueSeconds(marker.Sample),
                marker.Text.Length > 0 ? marker.Text : marker.Type) { Type = marker.Type }),
        ];
    }

    public DateTime? Start { get; private set; }

    public IReadOnlyList<FrameRun> Runs { get; }

    /// <summary>In file order, timed by stored samples.</summary>
    public IReadOnlyList<Annotation> Stored { get; }

    /// <summary>In order of onset, gaps included.</summary>
    public IReadOnlyList<Annotation> Timed { get; }

    private static long? Count(string? text) => TextRow.ParseNumber(text ?? "") is >= 0 and <= 1e15 and var value && double.IsInteger(value) ? (long)value : null;

    private void Read(IniFile file, List<string> warnings)
    {
        var name = Quoted.One(Path.GetFileName(file.Path));
        if (!file.HasTitle)
        {
            warnings.Add($"the marker file {name} lacks its first line.");
        }

        List<int> broken = [], undated = [];
        foreach (var entry in file.Entries.Where(entry => entry.Section is "MARKERINFOS" or "" && entry.Key.StartsWith("MK", StringComparison.Ordinal)))
        {
            // A last line that stops before its channel may have lost digits.
            var fields = entry.Fields;
            if (fields is not [var type, var text, var position, ..] || Count(position) is not { } first
                || (fields.ElementAtOrDefault(3) is { Length: > 0 } stated ? Count(stated) : 0) is not { } size
                || (entry.Line == file.EndsInsideLine && fields.Length < 5))
            {
                broken.Add(entry.Line);
                continue;
            }

            var date = fields.ElementAtOrDefault(5) ?? "";
            var isDated = DateTime.TryParseExact(date, "yyyyMMddHHmmssffffff", CultureInfo.InvariantCulture, DateTimeStyles.None, out var time) && time.Year is > 1900 and < 9000;
            markers.Add(markers.Count < RecordingLimits.MostAnnotations
                ? new Marker(type, text, Math.Max(0, first - 1), size, isDated ? time : null)
                : throw file.Fault($"it holds over the limit of {RecordingLimits.MostAnnotations} markers"));
            if (markers[^1].StartsSegment && !isDated && date.Trim('0').Length > 0)
            {
                undated.Add(entry.Line);
            }
        }

        if (broken.Count > 0)
        {
            warnings.Add($"skipped {broken.Count} of the markers in {name}, the first on line {broken[0]}: the position or size is no whole number, or is cut off.");
        }

        if (undated.Count > 0)
        {
            warnings.Add($"the date on line {undated[0]} of {name} is impossible, so that segment's time is unknown.");
        }
    }

    private void Place(long samples)
    {
        (DateTime Date, double Onset)? known = null;
        foreach (var (order, marker) in markers.Where(marker => marker.StartsSegment && marker.Sample < Math.Max(1, samples)).OrderBy(marker => marker.Sample).Index())
        {
            var onset = TrueSeconds(marker.Sample);
            if (marker.Sample > firstSamples[^1])
            {
                onset = Math.Max(onset, known?.Onset + (marker.Date - known?.Date)?.TotalSeconds ?? 0);
                firstSamples.Add(marker.Sample);
                onsets.Add(onset);
            }

            if (marker.Date is { } date)
            {
                Start = order == 0 && onset <= Recording.LongestSeconds ? date.AddSeconds(-onset) : Start;
                known = (date, onset);
            }
        }
    }

    private double TrueSeconds(long sample)
    {
        var run = firstSamples.BinarySearch(sample) is var found && found >= 0 ? found : ~found - 1;
        return onsets[run] + ((sample - firstSamples[run]) / rateHz);
    }

    /// <param name="Sample">From 0.</param>
    private sealed record Marker(string Type, string Text, long Sample, long Size, DateTime? Date)
    {
        public bool StartsSegment { get; } = TextRow.Key(Type) == "NEWSEGMENT";
    }
}
