using System.Globalization;
using StreamDetect.Recordings.Text;

namespace StreamDetect.Recordings;

/// <summary>Tables with a header: SzCORE's, BIDS's, and a spreadsheet's.</summary>
internal static class EventsReader
{
    private static readonly string[] CodeColumns = ["eventType", "trial_type"];
    private static readonly string[] NoteColumns = ["type", "seizure type", "label", "event", "class", "category", "annotation", "description", "text", "marker", "value", "seizure"];
    private static readonly string[] RecordingColumns = ["file", "file name", "recording", "edf"];
    private static readonly string[] PatientColumns = ["patient", "patient id", "subject", "participant_id"];

    private static readonly string[] TimeFormats = [" H:mm:ss.FFFFFFFK", "TH:mm:ss.FFFFFFFK", " H:mm", "TH:mm", " h:mm:ss tt", " h:mm tt"];
    private static readonly string[] DateFormats =
    [
        .. from day in (string[])["yyyy-M-d", "yyyy/M/d", "yyyy.M.d", "d.M.yyyy", "d-MMM-yyyy", "d MMM yyyy", "d MMMM yyyy", "MMM d, yyyy", "MMMM d, yyyy"]
           from time in TimeFormats
           select day + time,
    ];

    public static bool HasHeader(string[] lines) => TextTable.FindHeader(lines, HasOnset) is not null;

    public static bool HasWholeHeader(string[] lines) => TextTable.FindHeader(lines, HasTimes) is not null;

    public static IReadOnlyList<LabelEntry> Read(string path, string[] lines)
    {
        // A title may have the word onset too.
        var (header, rows) = TextTable.Read(path, lines, (TextTable.FindHeader(lines, HasTimes) ?? TextTable.FindHeader(lines, HasOnset))!.Value);
        if (!HasLength(header.Keys))
        {
            throw header.Fault($"the header needs the columns onset and duration, or start and end, and has {Quoted.List(header.Cells)}");
        }

        if (TuhLabels.IsCsv(header))
        {
            return [new(path, null, _ => TuhLabels.ReadCsv(header, rows, lines))];
        }

        if (rows.Count == 0 || Array.Exists(CodeColumns, header.Has) || Array.Find(RecordingColumns, header.Has) is not { } column)
        {
            return [new(path, null, _ => Parse(header, rows))];
        }

        return
        [
            .. rows.GroupBy(row => row.Text(column) ?? throw row.Fault($"the {column} is missing"), StringComparer.OrdinalIgnoreCase)
                .Select(own => new LabelEntry(path, own.Key, _ => Parse(header, [.. own]))),
        ];
    }

    private static bool HasTimes(string[] keys) => HasOnset(keys) && HasLength(keys);

    private static bool HasOnset(string[] keys) => keys.Any(key => TimeColumn.Is(TimeColumn.Onset, key));

    private static bool HasLength(string[] keys) => keys.Any(key => TimeColumn.Is(TimeColumn.Duration, key) || TimeColumn.Is(TimeColumn.End, key));

    private static EventsFile Parse(TextRow header, List<TextRow> rows)
    {
        if (Array.Find(PatientColumns, column => rows.Select(row => row.Text(column)).OfType<string>().Distinct().Count() > 1) is { } mixed)
        {
            throw header.Fault($"the column '{mixed}' names several people; add a column 'file', or make one table for each recording");
        }

        // A column 'seizure' of 1, 2, 3 only counts the rows.
        var typeColumn = CodeColumns.Concat(NoteColumns).FirstOrDefault(column =>
            header.Has(column) && (column is not ("seizure" or "event") || rows.Where((row, i) => row.Text(column) != $"{i + 1}").Any()));
        var (onset, duration, end) = (TimeColumn.Find(header, TimeColumn.Onset)!, TimeColumn.Find(header, TimeColumn.Duration), TimeColumn.Find(header, TimeColumn.End));
        var isCoded = CodeColumns.Contains(typeColumn);
        var warnings = new List<string>();
        var events = rows.ConvertAll(ReadRow);
        if (typeColumn is null)
        {
            warnings.Add($"{header.Path}: there is no column 'type', so every row counts as a seizure.");
        }
        else if (!isCoded)
        {
            events = NoteEvents.Of(header.Path, events, warnings);
        }
        else if (events.Where(MayMeanSeizure).Select(read => read.Type).Distinct().ToArray() is [_, ..] doubtful)
        {
            warnings.Add($"{header.Path}: rows of type {Quoted.List(doubtful)} do not count as seizures. Only sz and sz_... do.");
        }

        var lengths = rows.Select(row => row.Text("recordingDuration") is { } text ? row.Length("recordingDuration", text) : (double?)null);
        return new EventsFile(events, lengths.FirstOrDefault(seconds => seconds is not null), rows.Count == 0 ? null : Start(rows[0], warnings)) { Warnings = warnings };

        RecordingEvent ReadRow(TextRow row)
        {
            if (isCoded && row.Cells.Length <= Array.IndexOf(header.Keys, TextRow.Key(typeColumn!)))
            {
                throw row.Fault($"the row has {row.Cells.Length} of the header's {header.Cells.Length} fields");
            }

            if (typeColumn is null && Array.Find(row.Cells, NoteMeaning.Denies) is { } remark)
            {
                throw row.Fault($"{Quoted.One(remark)} may mean that this row is no seizure; add a column 'type'");
            }

            var from = onset.Seconds(row) ?? throw row.Fault("the onset is missing");
            var untilEnd = end?.Seconds(row) is { } to ? Math.Round(to - from, 9) : (double?)null;
            var seconds = duration?.Seconds(row) ?? untilEnd;
            var read = new RecordingEvent(from, seconds ?? 0, typeColumn is null ? RecordingEvent.Seizure : row.Text(typeColumn) ?? "n/a")
            {
                Confidence = row.Number("confidence"),
                Channels = row.Text("channels")?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [],
                RaisedAtSeconds = row.Number("raisedAt"),
            };
            return seconds switch
            {
                < 0 => throw row.Fault($"the duration is {seconds}, so the event ends before it starts"),
                null when read.IsSeizure && (isCoded || typeColumn is null) => throw row.Fault("the seizure's duration is missing"),
                { } given when !isCoded && Math.Abs(given - (untilEnd ?? given)) > 1 => throw row.Fault($"the duration is {given} s, but the end comes after {untilEnd} s"),
                _ => read,
            };
        }
    }

    private static bool MayMeanSeizure(RecordingEvent read) =>
        !read.IsSeizure && Array.Exists(["sz", "seiz", "n/a"], hint => read.Type.Contains(hint, StringComparison.OrdinalIgnoreCase));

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

        // With slashes, only a date that has one reading is clear.
        var readings = ((string[])["d/M/yyyy", "M/d/yyyy"]).SelectMany(day => TimeFormats, (day, time) =>
            DateTimeOffset.TryParseExact(text, day + time, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var read) ? read.DateTime : (DateTime?)null);
        if (readings.OfType<DateTime>().Distinct().ToArray() is [var only])
        {
            return only;
        }

        warnings.Add(row.Describe($"dateTime is {Quoted.One(text)}, not yyyy-MM-dd HH:mm:ss, so the start is unknown"));
        return null;
    }
}
