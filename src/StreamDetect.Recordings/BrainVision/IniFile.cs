using System.Text;
using StreamDetect.Recordings.Text;
using StreamDetect.Signal;

namespace StreamDetect.Recordings.BrainVision;

internal sealed record IniEntry(string Section, string Key, string Value, int Line)
{
    /// <summary>Commas part the fields, and \1 is a comma inside one.</summary>
    public string[] Fields => [.. Value.Split(',', StringSplitOptions.TrimEntries).Select(text => text.Replace("\\1", ","))];
}

/// <summary>A BrainVision header or marker file. Sections and keys match whatever their case and blanks.</summary>
internal sealed class IniFile
{
    private static readonly Encoding Windows = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    private readonly ILookup<(string, string), IniEntry> byKey;

    public IniFile(string path, int mostBytes)
    {
        Path = path;
        if (InputFile.LengthOf(path) > mostBytes)
        {
            throw Fault($"it is over the limit of {mostBytes >> 20} MiB");
        }

        var (section, lines) = ("", TextDecoder.ReadLines(path));
        EndsInsideLine = lines[^1].Trim().Length > 0 ? lines.Length : null;
        for (var i = 0; i < lines.Length && section != "COMMENT"; i++)
        {
            var line = lines[i].Trim();
            if (line.StartsWith('[') && line.Contains(']'))
            {
                section = TextRow.Key(line[..line.IndexOf(']')]);
            }
            else if (!line.StartsWith(';') && line.IndexOf('=') is > 0 and var equals)
            {
                Entries.Add(new IniEntry(section, TextRow.Key(line[..equals]), AsWindowsText(line[(equals + 1)..].Trim()), i + 1));
            }
            else if (section.Length == 0)
            {
                HasTitle |= line.Contains("Vision", StringComparison.OrdinalIgnoreCase) && !line.StartsWith(';');
            }
        }

        byKey = Entries.Where(entry => entry.Section != "MARKERINFOS").ToLookup(entry => (entry.Section, entry.Key));
    }

    public string Path { get; }

    public bool HasTitle { get; }

    /// <summary>The last line's number, if no line break ends it.</summary>
    public int? EndsInsideLine { get; }

    public List<IniEntry> Entries { get; } = [];

    public IniEntry? Find(string section, string key)
    {
        var found = byKey[(TextRow.Key(section), TextRow.Key(key))];
        return found.DistinctBy(entry => entry.Value).Count() > 1
            ? throw Fault($"{key} has different values, on lines {found.First().Line} and {found.Last().Line}")
            : found.FirstOrDefault();
    }

    public string? Text(string section, string key) => Find(section, key)?.Value.Trim('"') is { Length: > 0 } text ? text : null;

    /// <param name="words">The first is the default, unless the key is required.</param>
    public string Word(string section, string key, bool required, params string[] words) => Text(section, key) is { } text
        ? Array.Find(words, word => TextRow.Key(word) == TextRow.Key(text)) ?? throw Fault($"{key} is {Quoted.One(text)}, and must be {string.Join(" or ", words)}")
        : required ? throw Missing(section, key) : words[0];

    public double? Number(string section, string key, double minimum, double maximum, bool whole = true) => Text(section, key) is not { } text ? null
        : TextRow.ParseNumber(text) is { } value && value >= minimum && value <= maximum && (!whole || double.IsInteger(value)) ? value
        : throw Fault($"{key} is {Quoted.One(text)}, and must be a {(whole ? "whole " : "")}number from {minimum} to {maximum}");

    public StreamDetectException Missing(string section, string key) => Fault($"{key} is missing from [{section}]");

    public StreamDetectException Fault(string what) => new($"{Path}: {what}.");

    // Latin-1 has control characters where Windows-1252 has quotes, dashes and the euro. Shift-JIS's micro sign lies there too.
    private static string AsWindowsText(string text)
    {
        var mapped = text.AsSpan().ContainsAnyInRange('\u0080', '\u009f')
            ? string.Concat(text.Select(letter => letter is >= '\u0080' and <= '\u009f' ? Windows.GetString([(byte)letter])[0] : letter))
            : text;
        return mapped.Replace("\u0192\u00ca", "\u00b5");
    }
}
