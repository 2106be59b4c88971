using nietras.SeparatedValues;
using StreamDetect.Signal;

namespace StreamDetect.Recordings.Text;

/// <summary>Reads a table with named columns, as programs write it and as people and spreadsheets save it again.</summary>
internal static class TextTable
{
    private const int LastLineForHeader = 100;
    private static readonly char[] Separators = ['\t', ';', ',', '|', ' '];

    /// <summary>The header is the first line that has the key column. Titles above it, comments and empty rows are skipped.</summary>
    public static (TextRow Header, List<TextRow> Rows) Read(string path, string keyColumn)
    {
        var lines = TextDecoder.ReadLines(path);
        var (headerIndex, separator) = FindHeader(lines, keyColumn)
            ?? throw new StreamDetectException(lines.All(string.IsNullOrWhiteSpace)
                ? $"{path}: the file is empty."
                : $"{path}: found no header row with the column '{keyColumn}'.");
        var names = Split(lines[headerIndex], separator);
        var header = new TextRow(path, headerIndex + 1, [.. names.Select(TextRow.Key)], names);
        var rows = new List<TextRow>();
        for (var i = headerIndex + 1; i < lines.Length; i++)
        {
            var cells = Array.ConvertAll(Split(lines[i], separator), cell => cell.Trim('\0'));
            if (cells.All(cell => cell.Length == 0) || IsComment(cells) || cells.SequenceEqual(names))
            {
                continue;
            }

            var row = header with { Line = i + 1, Cells = cells };
            rows.Add(cells.Skip(names.Length).All(cell => cell.Length == 0)
                ? row
                : throw row.Fault($"the row has {cells.Length} fields and the header {names.Length}"));
        }

        return (header, rows);
    }

    // A row that starts with a spreadsheet's error, such as #REF!, is a broken row and no comment.
    private static bool IsComment(string[] cells) =>
        cells[0] is "#" or ['#', ' ', ..] || (cells[0].StartsWith('#') && cells.Skip(1).All(cell => cell.Length == 0));

    private static (int Index, char Separator)? FindHeader(string[] lines, string keyColumn)
    {
        // Blanks are tried last on every line, since a title may have the key among its words.
        return Separators.SelectMany(separator => Enumerable.Range(0, Math.Min(lines.Length, LastLineForHeader))
            .Where(i => lines[i].Contains(keyColumn, StringComparison.OrdinalIgnoreCase))
            .Where(i => Split(lines[i], separator) is { Length: > 1 } names && names.Select(TextRow.Key).Contains(TextRow.Key(keyColumn)))
            .Select(i => ((int, char)?)(i, separator))).FirstOrDefault();
    }

    // Line by line, so that a stray quote cannot swallow the rows below it.
    private static string[] Split(string line, char separator)
    {
        if (separator == ' ')
        {
            return line.Split(default(char[]), StringSplitOptions.RemoveEmptyEntries);
        }

        if (line.AsSpan().Count('"') is var quotes && (quotes == 0 || quotes % 2 == 1))
        {
            return line.Split(separator, StringSplitOptions.TrimEntries);
        }

        using var reader = Sep.New(separator).Reader(options => options with { HasHeader = false, Unescape = true, Trim = SepTrim.All }).FromText(line);
        reader.MoveNext();
        return reader.Current[..].ToStringsArray();
    }
}
