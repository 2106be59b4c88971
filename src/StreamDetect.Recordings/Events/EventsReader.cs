using System.Globalization;
using StreamDetect.Recordings.Text;

namespace StreamDetect.Recordings;

internal static class EventsReader
{
    // An onset and a duration that are each rounded to two decimals can pass the end by this much.
    private const double RoundingSeconds = 0.0151;

    private static readonly string[] DateFormats =
        ["yyyy-M-d H:mm:ss.FFFFFFF", "yyyy-M-dTH:mm:ss.FFFFFFFK", "yyyy-M-d H:mm", "yyyy/M/d H:mm:ss", "yyyy/M/d H:mm", "d.M.yyyy H:mm:ss", "d.M.yyyy H:mm"];

    public static EventsFile Read(string path)
    {
        var (header, rows) = TextTable.Read(path, "onset");
        var typeColumn = header.Has("eventType") ? "eventType" : "trial_type";
        if (!header.Has("onset") || !header.Has("duration") || !header.Has(typeColumn))
        {
            throw header.Fault($"the header needs the columns onset, duration and eventType, and has {Quoted.List(header.Cells)}");
        }

        var warnings = new List<string>();
        var recordingSeconds = rows.Select(RecordingSeconds).FirstOrDefault(seconds => seconds is not null);
        var events = new List<RecordingEvent>();
        foreach (var row in rows)
        {
            if (row.Cells.Length <= Array.IndexOf(header.Keys, TextRow.Key(typeColumn)))
            {
                throw row.Fault($"the row has {row.Cells.Length} of the header's {header.Cells.Length} fields");
            }

            var read = ReadRow(row, typeColumn);
            if (recordingSeconds is not { } end || read.EndSeconds <= end + RoundingSeconds)
            {
                events.Add(read);
            }
            else if (read.OnsetSeconds < end)
            {
                warnings.Add(row.Describe($"the event ends at {read.EndSeconds:0.##} s and is clipped to the recording's {end:0.##} s"));
                events.Add(read with { DurationSeconds = end - read.OnsetSeconds });
            }
            else
            {
                warnings.Add(row.Describe($"the event starts at {read.OnsetSeconds:0.##} s, after the recording's {end:0.##} s, and is left out"));
            }
        }

        if (events.Where(MayMeanSeizure).Select(read => read.Type).Distinct().ToArray() is [_, ..] doubtful)
        {
            warnings.Add($"{path}: rows of type {Quoted.List(doubtful)} do not count as seizures. Only sz and sz_... do.");
        }

        var start = rows.Count == 0 ? null : Start(rows[0], warnings);
        return new EventsFile(events, recordingSeconds, start) { Warnings = warnings };
    }

    private static bool MayMeanSeizure(RecordingEvent read) =>
        !read.IsSeizure && Array.Exists(["sz", "seiz", "n/a"], hint => read.Type.Contains(hint, StringComparison.OrdinalIgnoreCase));

    private static RecordingEvent ReadRow(TextRow row, string typeColumn)
    {
        var duration = row.Number("duration");
        var read = new RecordingEvent(row.Number("onset") ?? throw row.Fault("the onset is missing"), duration ?? 0, row.Text(typeColumn) ?? "n/a")
        {
            Confidence = row.Number("confidence"),
            Channels = row.Text("channels")?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [],
            RaisedAtSeconds = row.Number("raisedAt"),
        };
        return duration switch
        {
            < 0 => throw row.Fault($"the duration is {duration}, so the event ends before it starts"),
            null when read.IsSeizure => throw row.Fault("the seizure's duration is missing"),
            _ => read,
        };
    }

    private static double? RecordingSeconds(TextRow row) => row.Number("recordingDuration") switch
    {
        (< 0 or > Recording.LongestSeconds) and var seconds => throw row.Fault($"recordingDuration is {seconds}, which is no recording's length in seconds"),
        var seconds => seconds,
    };

    private static DateTime? Start(TextRow row, List<string> warnings)
    {
        if (row.Text("dateTime") is not { } text)
        {
            return null;
        }

        if (DateTimeOffset.TryParseExact(text, DateFormats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var start))
        {
            return start.DateTime;
        }

        warnings.Add(row.Describe($"dateTime is {Quoted.One(text)}, not yyyy-MM-dd HH:mm:ss, so the start is unknown"));
        return null;
    }
}
