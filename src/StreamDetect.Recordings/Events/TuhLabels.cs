using System.Text.RegularExpressions;
using StreamDetect.Recordings.Text;
using StreamDetect.Signal;

namespace StreamDetect.Recordings;

/// <summary>The Temple University corpora's .csv_bi, .csv, .tse, .tse_bi and .rec.</summary>
internal static partial class TuhLabels
{
    private static readonly string[] Classes = [RecordingEvent.TuhSpike, "gped", "pled", "eyem", "artf", RecordingEvent.Background];

    public static string? SeizureType(string label) => label switch
    {
        "seiz" => "sz",
        "fnsz" => "sz_foc",
        "gnsz" => "sz_gen",
        "spsz" => "sz_foc_a",
        "cpsz" => "sz_foc_ia",
        "absz" => "sz_gen_nm",
        "mysz" => "sz_gen_nm_myoclonic",
        "tnsz" => "sz_gen_m_tonic",
        "cnsz" => "sz_gen_m_clonic",
        "tcsz" => "sz_gen_m_tonicClonic",
        "atsz" => "sz_gen_m_atonic",
        _ => null,
    };

    public static bool IsCsv(TextRow header) => header.Has("channel") && header.Has("start_time") && header.Has("stop_time") && header.Has("label");

    public static EventsFile ReadCsv(TextRow header, List<TextRow> rows, string[] lines)
    {
        var stated = lines.Take(header.Line).Select((line, i) => (Match: Duration().Match(line), Line: i + 1)).FirstOrDefault(line => line.Match.Success);
        var events = rows
            .Select(row => Labelled(row) with { Channels = row.Text("channel") is { } name && TextRow.Key(name) != "TERM" ? [ChannelName(name)] : [] })
            .Where(row => row.Channels.Count == 0 || row.Type != RecordingEvent.Background);
        return Join(header.Path, events) with
        {
            RecordingSeconds = stated.Match is null ? null : (header with { Line = stated.Line }).Length("duration", stated.Match.Groups[1].Value),
        };
    }

    /// <summary>Null if the file is neither a .tse nor a .rec.</summary>
    public static EventsFile? ReadWithoutHeader(string path, string[] lines)
    {
        var extension = Path.GetExtension(path).ToUpperInvariant();
        var events = extension is ".TSE" or ".TSE_BI" || lines.Any(line => line.Contains("tse_v1", StringComparison.OrdinalIgnoreCase))
            ? TextTable.ReadWithoutHeader(path, lines, ["start_time", "stop_time", "label", "confidence"]).ConvertAll(Labelled)
            : extension is ".REC" ? TextTable.ReadWithoutHeader(path, lines, ["channel", "start_time", "stop_time", "class"]).ConvertAll(Classed) : null;
        return events is null ? null : events.Count > 0 ? Join(path, events) : throw new StreamDetectException($"{path}: the file has no rows of labels.");
    }

    private static string ChannelName(string name) => ChannelLabel.Parse(name).Name ?? name;

    private static RecordingEvent Span(TextRow row, string type) => RecordingEvent.Between(row, row.Required("start_time"), row.Required("stop_time"), type);

    private static RecordingEvent Labelled(TextRow row)
    {
        var label = row.Text("label")?.ToLowerInvariant() ?? throw row.Fault("the label is missing");
        return label.Any(char.IsLetter)
            ? Span(row, SeizureType(label) ?? label) with { Confidence = row.Number("confidence") }
            : throw row.Fault($"the label is {Quoted.One(label)}, which is not a word");
    }

    private static RecordingEvent Classed(TextRow row)
    {
        var pairs = Montage.Tcp22.Channels;
        return Span(row, Classes[Index("class", 1, Classes.Length)]) with { Channels = [pairs[Index("channel", 0, pairs.Count)]] };

        int Index(string column, int first, int count) => row.Required(column) is var value && double.IsInteger(value) && value >= first && value < first + count
            ? (int)value - first
            : throw row.Fault($"{column} is {value}, and must be a whole number from {first} to {first + count - 1}");
    }

    // Rows of one class that overlap on several channels are one event.
    private static EventsFile Join(string path, IEnumerable<RecordingEvent> rows)
    {
        var events = new List<RecordingEvent>();
        var latest = new Dictionary<string, int>();
        foreach (var row in rows.OrderBy(row => row.OnsetSeconds))
        {
            if (row.Channels.Count > 0 && latest.TryGetValue(row.Type, out var at) && events[at] is var open && row.OnsetSeconds < open.EndSeconds - 1e-6)
            {
                var duration = Math.Round(Math.Max(open.EndSeconds, row.EndSeconds) - open.OnsetSeconds, 9);
                events[at] = open with { DurationSeconds = duration, Channels = [.. open.Channels.Union(row.Channels)] };
                continue;
            }

            latest[row.Type] = events.Count;
            events.Add(row);
        }

        var pairs = Montage.Tcp22.Channels.ToList();
        string[] unknown = [.. events.Where(row => !row.IsSeizure).Select(row => row.Type).Except(Classes)];
        return new EventsFile([.. events.Select(row => row with { Channels = [.. row.Channels.OrderBy(name => (uint)pairs.IndexOf(name))] })], null)
        {
            Warnings = unknown.Length == 0 ? [] : [$"{path}: the labels {Quoted.List(unknown)} are kept, and do not count as seizures."],
        };
    }

    [GeneratedRegex(@"^\W*duration\s*=\s*([^\s;""]*[^\s;"",])", RegexOptions.IgnoreCase)]
    private static partial Regex Duration();
}
