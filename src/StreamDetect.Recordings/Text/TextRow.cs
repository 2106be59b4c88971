using System.Globalization;
using System.Text.RegularExpressions;
using StreamDetect.Signal;

namespace StreamDetect.Recordings.Text;

internal sealed partial record TextRow(string Path, int Line, string[] Keys, string[] Cells)
{
    /// <summary>Column names match whatever their case, blanks and punctuation.</summary>
    public static string Key(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToUpperInvariant();

    public bool Has(string column) => Keys.Count(key => key == Key(column)) switch
    {
        0 => false,
        1 => true,
        _ => throw Fault($"the column '{column}' is there twice"),
    };

    /// <summary>Null where the column or its value is missing.</summary>
    public string? Text(string column)
    {
        var cell = Cells.ElementAtOrDefault(Array.IndexOf(Keys, Key(column)));
        return cell?.ToUpperInvariant() is null or "" or "N/A" or "NA" or "#N/A" or "NAN" or "NULL" ? null : string.Concat(cell.Select(Narrow));
    }

    public double? Number(string column) => Text(column) is { } text ? Parse(column, text) : null;

    public double Required(string column) => Number(column) ?? throw Fault($"{column} is missing");

    /// <summary>A recording's length in seconds.</summary>
    public double Length(string column, string text) => Parse(column, text) switch
    {
        (< 0 or > Recording.LongestSeconds) and var seconds => throw Fault($"{column} is {seconds}, which is no recording's length in seconds"),
        var seconds => seconds,
    };

    public double Parse(string column, string text)
    {
        if (CommaBeforeThreeDigits().IsMatch(text))
        {
            throw Fault($"the comma in {column} {Quoted.One(text)} may mark decimals or thousands; write it like 1234.5");
        }

        var plain = Grouped().Match(text) is { Success: true } grouped ? text.Replace(grouped.Groups["mark"].Value, "") : text;
        return ParseNumber(plain) ?? throw Fault($"{column} is {Quoted.One(text)}, which is not a number");
    }

    /// <summary>A finite number, with a decimal point or comma.</summary>
    public static double? ParseNumber(string text) =>
        double.TryParse(text.Replace(',', '.').Replace('\u2212', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : null;

    public StreamDetectException Fault(string what) => new(Describe(what));

    public string Describe(string what) => $"{Path}, line {Line}: {what}.";

    // East Asian keyboards type letters and digits at full width.
    private static char Narrow(char letter) => letter is >= '\uFF01' and <= '\uFF5E' ? (char)(letter - 0xFEE0) : letter;

    [GeneratedRegex(@"^[-+]?[1-9]\d{0,2},\d{3}$")]
    private static partial Regex CommaBeforeThreeDigits();

    // Thousands are plain to see where another mark gives the decimals, or the mark is never a decimal one.
    [GeneratedRegex(@"^[-+]?\d{1,3}(((?<mark>,)\d{3})+\.\d+|((?<mark>\.)\d{3})+,\d+|((?<mark>[\s'\u2019])\d{3})+([.,]\d+)?)$")]
    private static partial Regex Grouped();
}
