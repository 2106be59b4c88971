using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace StreamDetect.Recordings.Text;

/// <summary>Reads a table with named columns, as programs write it and as people and spreadsheets save it again.</summary>
internal static partial class TextTable
{
    private const int LastLineForHeader = 100;
    private static readonly char[] Separators = ['\t', ';', ',', '|', ' '];

    /// <summary>Titles above the header, comments and empty rows are skipped.</summary>
    public static (TextRow Header, List<TextRow> Rows) Read(string path, string[] lines, (int Index, char Separator) headerLine)
    {
        var (headerIndex, separator) = headerLine;
        var names = Split(lines[headerIndex], separator);
        var header = new TextRow(path, headerIndex + 1, [.. names.Select(TextRow.Key)], names);
        return (header, RowsUnder(header, lines, separator));
    }

    private static List<TextRow> RowsUnder(TextRow header, string[] lines, char separator)
    {
        var names = header.Cells;
        var rows = new List<TextRow>();
        for (var i = header.Line; i < lines.Length; i++)
        {
            var line = i + 1;
            var cells = Array.ConvertAll(Split(WholeRow(lines, ref i, separator), separator), cell => cell.Trim('\0'));
            if (cells.All(cell => cell.Length == 0) || IsComment(cells) || cells.SequenceEqual(names))
            {
                continue;
            }

            var row = header with { Line = line, Cells = cells };
            rows.Add(cells.Skip(names.Length).All(cell => cell.Length == 0)
                ? row
                : throw row.Fault($"the row has {cells.Length} fields and the header {names.Length}"));
        }

        return rows;
    }

    /// <summary>Blanks are tried last on every line, since a title may have a column's name among its words.</summary>
    public static (int Index, char Separator)? FindHeader(string[] lines, Func<string[], bool> hasKeys) =>
        Separators.SelectMany(separator => Enumerable.Range(0, Math.Min(lines.Length, LastLineForHeader))
            .Where(i => Split(lines[i], separator) is { Length: > 1 } names && hasKeys([.. names.Select(TextRow.Key)]))
            .Select(i => ((int, char)?)(i, separator))).FirstOrDefault();

    /// <summary>The rows start at the first line with two numbers. Its separator holds for all.</summary>
    public static List<TextRow> ReadWithoutHeader(string path, string[] lines, string[] names)
    {
        // With blanks between the fields, a comma marks decimals.
        foreach (var (i, separator) in Enumerable.Range(0, lines.Length).SelectMany(_ => "\t;| ,", (i, separator) => (i, separator)))
        {
            var cells = Array.FindAll(Split(lines[i], separator), cell => cell.Length > 0);
            var numbers = cells.Select(cell => !cell.EndsWith(',') && TextRow.ParseNumber(cell) is not null).ToArray();
            if (cells.Length > 2 && numbers.Count(isNumber => isNumber) > 1 && (numbers[0] || cells.Length <= names.Length) && !IsComment(cells))
            {
                return RowsUnder(new TextRow(path, i, [.. names.Select(TextRow.Key)], names), lines, separator);
            }
        }

        return [];
    }

    // A quoted cell may hold line breaks. A line that starts like a row is never taken into it.
    private static string WholeRow(string[] lines, ref int at, char separator)
    {
        var end = at + 1;
        if (!HasOpenQuote(lines[at]))
        {
            return lines[at];
        }

        while (end < lines.Length && !lines[end].Split('"')[0].Split(separator).SkipLast(1).Any(cell => cell.TrimStart() is [>= '0' and <= '9', ..]))
        {
            if (HasOpenQuote(lines[end++]))
            {
                var row = string.Join(' ', lines[at..end]);
                at = end - 1;
                return row;
            }
        }

        return lines[at];
    }

    private static bool HasOpenQuote(string line) => line.AsSpan().Count('"') % 2 == 1;

    // A row that starts with a spreadsheet's error, such as #REF!, is a broken row and no comment.
    private static bool IsComment(string[] cells) =>
        cells[0] is "#" or ['#', ' ', ..] || (cells[0].StartsWith('#') && cells.Skip(1).All(cell => cell.Length == 0));

    // Line by line, so that a stray quote cannot swallow the rows below it.
    private static string[] Split(string line, char separator)
    {
        if (separator == ' ')
        {
            return [.. Blanks().Split(line.Trim()).Select(cell => cell.Trim('"'))];
        }

        if (!line.Contains('"') || HasOpenQuote(line))
        {
            return line.Split(separator, StringSplitOptions.TrimEntries);
        }

        using var reader = Sep.New(separator).Reader(options => options with { HasHeader = false, Unescape = true, Trim = SepTrim.All }).FromText(line);
        reader.MoveNext();
        return reader.Current[..].ToStringsArray();
    }

    // A unit in brackets stays with its column's name.
    [GeneratedRegex(@"\s+(?![\s(\[])")]
    private static partial Regex Blanks();
}
