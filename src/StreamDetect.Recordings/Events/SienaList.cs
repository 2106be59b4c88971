using System.Globalization;
using System.Text.RegularExpressions;
using StreamDetect.Recordings.Text;

namespace StreamDetect.Recordings;

/// <summary>Siena's Seizures-list-PNnn.txt. It was typed by hand, and each repair gets a warning.</summary>
internal static partial class SienaList
{
    private const double Hour = 3600;
    private const double Day = 24 * Hour;
    private const string StartKey = "REGISTRATIONSTARTTIME";
    private const string EndKey = "REGISTRATIONENDTIME";

    public static bool Is(List<ListLine> lines) => lines.Exists(line => line.Key == StartKey);

    public static IReadOnlyList<LabelEntry> Read(List<ListLine> lines) => ListLine.Entries(lines, RepairName, (block, recording) => Parse(lines, block, recording));

    public static string RepairName(string name) => FileName().Match(name) is { Success: true } parts
        ? $"PN{parts.Groups["patient"].Value.ToUpperInvariant().Replace('O', '0')}-{(parts.Groups["run"].Value is { Length: > 0 } run ? run : "1")}.edf"
        : name;

    private static EventsFile Parse(List<ListLine> lines, ListLine[] block, Recording? recording)
    {
        List<string> warnings =
        [
            .. block.Where(line => line.NamesRecording && !RepairName(line.Value).Equals(line.Value, StringComparison.OrdinalIgnoreCase))
                .Select(line => line.Row.Describe($"took {Quoted.One(line.Value)} as {RepairName(line.Value)}")),
        ];
        RecordingEvent[] seizures = [.. ListLine.Seizures(block).SelectMany(pair => Seizure(pair.Start, pair.End))];
        return block.Any(line => line.StartsSeizure)
            ? new EventsFile(seizures, null) { Warnings = [.. warnings.Distinct()] }
            : throw block[0].Row.Fault($"{block[0].Value} is listed without a seizure's start and end time");

        IEnumerable<RecordingEvent> Seizure(ListLine start, ListLine end)
        {
            var registration = Holding(StartKey) ?? throw start.Row.Fault("no registration start time comes before this seizure");
            var zero = Clock(registration, warnings);
            if (recording?.Start?.TimeOfDay is { } own && Math.Abs(own.TotalSeconds - zero) >= 1)
            {
                warnings.Add(registration.Row.Describe($"the registration starts at {registration.Value}, but the recording at {own:hh\\.mm\\.ss}. Took the recording's time"));
                zero = own.TotalSeconds;
            }

            var length = recording?.Duration.TotalSeconds ?? (Holding(EndKey) is { } last && Since(zero, Clock(last, warnings)) is > 0 and var listed ? listed : Day);
            var startsAt = Clock(start, warnings);
            var (onset, duration) = (Since(zero, startsAt), Since(startsAt, Clock(end, warnings)));
            if (onset + duration > length && duration > Hour && onset + duration - Hour <= length)
            {
                duration -= Hour;
                warnings.Add(end.Row.Describe($"the seizure ends at {end.Value}, after the recording. Took one hour off, which leaves {duration} s"));
            }

            if (duration > Day / 2)
            {
                throw end.Row.Fault("the seizure ends before it starts");
            }

            var clipped = new EventsFile([new(onset, duration, RecordingEvent.Seizure)], null).ClippedTo(length, $"{end.Row.Path}, line {end.Row.Line}");
            warnings.AddRange(clipped.Warnings);
            return clipped.Events;

            ListLine? Holding(string key) => lines.FindLast(line => line.Key == key && line.Row.Line < start.Row.Line);
        }
    }

    private static double Since(double from, double to) => (to - from + Day) % Day;

    private static double Clock(ListLine line, List<string> warnings)
    {
        var times = Time().Matches(line.Value);
        var time = times.FirstOrDefault(one => one.Groups["electric"].Success) ?? times.FirstOrDefault() ?? throw line.IsNot("a time like 19.58.36");
        var plain = string.Join('.', time.Groups["part"].Captures.Select(part => string.Concat(part.Value.Where(char.IsDigit))));
        if (!TimeOnly.TryParseExact(plain, "H.mm.ss", CultureInfo.InvariantCulture, DateTimeStyles.None, out var clock) || time.Groups["half"].Success)
        {
            throw line.IsNot("a 24-hour time like 19.58.36");
        }

        if (plain != line.Value)
        {
            warnings.Add(line.Row.Describe($"took {Quoted.One(line.Value)} as {plain}"));
        }

        return clock.ToTimeSpan().TotalSeconds;
    }

    [GeneratedRegex(@"^PN(?<patient>[O\d]{2})(-(?<run>[\d.]*))?\.edf$", RegexOptions.IgnoreCase)]
    private static partial Regex FileName();

    [GeneratedRegex(@"(?<!\d)(?<part>\d\s?\d|\d)(\s?[.:,]\s?(?<part>\d\s?\d)){2}(?!\d)(?<half>\s*[AP]M\b)?(?<electric>\W*ELECTRIC)?", RegexOptions.IgnoreCase)]
    private static partial Regex Time();
}
