using System.Text.RegularExpressions;

namespace StreamDetect.Recordings;

/// <summary>CHB-MIT's chbNN-summary.txt.</summary>
internal static partial class ChbSummary
{
    public static IReadOnlyList<LabelEntry> Read(List<ListLine> lines) => ListLine.Entries(lines, name => name, (block, _) => Parse(block));

    private static EventsFile Parse(ListLine[] block)
    {
        var count = Array.Find(block, line => line.Key == "NUMBEROFSEIZURESINFILE")
            ?? throw block[0].Row.Fault($"{block[0].Value} has no line 'Number of Seizures in File'");
        RecordingEvent[] seizures =
        [
            .. ListLine.Seizures(block).Select(pair => RecordingEvent.Between(pair.End.Row, Number(pair.Start), Number(pair.End), RecordingEvent.Seizure)),
        ];
        return seizures.Length == Number(count)
            ? new EventsFile(seizures, null)
            : throw count.Row.Fault($"the number of seizures in {block[0].Value} is {count.Value}, but its block lists {seizures.Length}");
    }

    private static double Number(ListLine line) => line.Row.Parse("the value", Unit().Replace(line.Value, ""));

    [GeneratedRegex(@"[\s,;]*s(ec(ond)?s?)?\.?$", RegexOptions.IgnoreCase)]
    private static partial Regex Unit();
}
