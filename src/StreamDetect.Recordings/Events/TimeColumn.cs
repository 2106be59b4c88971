using System.Globalization;
using System.Text.RegularExpressions;
using StreamDetect.Recordings.Text;

namespace StreamDetect.Recordings;

/// <summary>A table's column of times, in the unit that its header gives.</summary>
internal sealed partial record TimeColumn(string Name, string Unit)
{
    public const string Onset = "onset";
    public const string Duration = "duration";
    public const string End = "end";

    public static bool Is(string role, string key) => Heading().Match(key).Groups[role].Success;

    public static TimeColumn? Find(TextRow header, string role) => header.Cells.Where(name => Is(role, TextRow.Key(name))).ToArray() switch
    {
        [] => null,
        [var name] => new(name, Heading().Match(TextRow.Key(name)).Groups["unit"].Value),
        var names => Array.Find(names, name => TextRow.Key(name) == TextRow.Key(role)) is { } exact && header.Has(exact)
            ? new(exact, "")
            : throw header.Fault($"the {role} is there twice, as {Quoted.List(names)}"),
    };

    public double? Seconds(TextRow row)
    {
        if (row.Text(Name) is not { } text)
        {
            return null;
        }

        if (Elapsed().Match(text) is { Success: true } time)
        {
            var parts = time.Groups["part"].Captures.Select(part => double.Parse(part.Value.Replace(',', '.'), CultureInfo.InvariantCulture)).ToArray();
            return parts.Length == 3 || Unit is "MMSS" or "MINSEC"
                ? parts.Aggregate((sum, part) => (sum * 60) + part)
                : throw row.Fault($"{Name} is {Quoted.One(text)}, which may be hours or minutes; write h:mm:ss, or put (mm:ss) in the header");
        }

        var number = row.Parse(Name, Unit is "" or ['S', ..] ? TrailingSeconds().Replace(text, "") : text);
        return Unit switch
        {
            "" or ['S', ..] => number,
            "MMSS" or "MINSEC" or "HMMSS" or "HHMMSS" => number == 0 ? 0 : throw row.Fault($"{Name} is {Quoted.One(text)}, which is not such a time"),
            ['M', 'I', 'N', ..] => number * 60,
            ['H', ..] => number * 3600,
            _ => number / 1000,
        };
    }

    [GeneratedRegex("^(SEIZURE|SZ|EVENT)?((?<onset>ONSET|START|BEGIN)|(?<duration>DURATION|DUR|LENGTH)|(?<end>END|STOP|OFFSET))(TIME)?(IN)?"
        + "(?<unit>S|SECS?|SECONDS?|MS|MSECS?|MILLISECONDS?|MINS?|MINUTES?|H|HRS?|HOURS?|H?HMMSS|MMSS|MINSEC)?$")]
    private static partial Regex Heading();

    [GeneratedRegex("^(?<part>[0-9]{1,5})(:(?<part>[0-5][0-9]))?:(?<part>[0-5][0-9]([.,][0-9]+)?)$")]
    private static partial Regex Elapsed();

    [GeneratedRegex(@"(?<=\d)\s*s(ec(ond)?s?)?$", RegexOptions.IgnoreCase)]
    private static partial Regex TrailingSeconds();
}
