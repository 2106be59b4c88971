using System.Text.RegularExpressions;
using StreamDetect.Recordings.Text;
using StreamDetect.Signal;

namespace StreamDetect.Recordings;

/// <summary>A "name: value" line of a CHB-MIT or Siena list.</summary>
/// <param name="Key">The name's letters in capitals, so "Seizure 1 Start Time" is SEIZURESTARTTIME.</param>
internal sealed partial record ListLine(TextRow Row, string Key, string Value)
{
    public bool NamesRecording => Key == "FILENAME" && RecordingFiles.HasRecordingName(Value);

    public bool StartsSeizure => Key is "SEIZURESTARTTIME" or "STARTTIME";

    private bool EndsSeizure => Key is "SEIZUREENDTIME" or "ENDTIME";

    public static List<ListLine> Of(string path, string[] lines) =>
    [
        .. lines.Select((line, i) => (Match: NameAndValue().Match(line.Replace("\"", "")), Row: new TextRow(path, i + 1, [], [])))
            .Where(line => line.Match.Success)
            .Select(line => new ListLine(
                line.Row, string.Concat(line.Match.Groups[1].Value.Where(char.IsLetter)).ToUpperInvariant(), line.Match.Groups[2].Value.Trim().Trim(',', ';', '|', '\t', ' '))),
    ];

    /// <summary>The lines under each recording's name, which may come more than once.</summary>
    public static IReadOnlyList<LabelEntry> Entries(List<ListLine> lines, Func<string, string> repairName, Func<ListLine[], Recording?, EventsFile> parse)
    {
        string? name = null;
        var named = lines.ConvertAll(line => (Name: name = line.Key == "FILENAME" ? repairName(line.Value) : name, Line: line));
        return named.Find(pair => pair.Name is null && pair.Line.StartsSeizure).Line is { } early
            ? throw early.Row.Fault("this seizure comes before any file name")
            :
            [
                .. named.Where(pair => pair.Name is not null)
                    .GroupBy(pair => pair.Name!, pair => pair.Line, StringComparer.OrdinalIgnoreCase)
                    .Select(block => new LabelEntry(lines[0].Row.Path, block.Key, recording => parse([.. block], recording))),
            ];
    }

    public static IEnumerable<(ListLine Start, ListLine End)> Seizures(ListLine[] block) =>
        block.Where(line => line.StartsSeizure || line.EndsSeizure).Chunk(2).Select(pair => pair switch
        {
            [{ StartsSeizure: true } start, { EndsSeizure: true } end] => (start, end),
            _ => throw pair[0].Row.Fault(pair[0].StartsSeizure ? "this seizure has no end time" : "this seizure has no start time"),
        });

    public StreamDetectException IsNot(string what) => Row.Fault($"{Quoted.One(Value)} is not {what}");

    [GeneratedRegex(@"^([^:]{1,60}):(.*)$")]
    private static partial Regex NameAndValue();
}
