using System.Buffers;
using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace StreamDetect.Recordings.Text;

/// <summary>JSON as people type it and editors save it.</summary>
public static partial class TypedJson
{
    private const int LargestBytes = 64 << 20;

    private static readonly SearchValues<char> OtherQuotes = SearchValues.Create("'‘’“”„");

    /// <summary>Whatever its encoding and line ends.</summary>
    public static string Read(Stream file)
    {
        using var bytes = new MemoryStream();
        var buffer = new byte[4096];
        while (file.Read(buffer) is > 0 and var count)
        {
            bytes.Write(buffer, 0, bytes.Length < LargestBytes ? count : throw new IOException($"It is larger than {LargestBytes >> 20} MB."));
        }

        return TextDecoder.Decode(bytes.ToArray()).Replace("\uFEFF", "", StringComparison.Ordinal).TrimEnd('\0', '\x1a').Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
    }

    /// <summary>Names the line of a syntax fault, and for the usual slips the fix. It quotes nothing, since a line may hold a password.</summary>
    public static string Explain(string json, JsonException fault)
    {
        var line = json.Split('\n').ElementAtOrDefault((int)(fault.LineNumber ?? 0)) ?? "";
        var bare = QuotedText().Replace(line, "\"\"").Split("//")[0];
        var why = string.IsNullOrWhiteSpace(json) ? "it is empty. Write {} at least."
            : bare.AsSpan().ContainsAny(OtherQuotes) ? "keys and text need straight double quotes (\")."
            : bare.AsSpan().ContainsAny('\u00a0', '\u200b') ? "it holds a no-break or zero-width space. Type the spaces again."
            : bare.Contains('#', StringComparison.Ordinal) ? "a comment starts with //, not #."
            : CommaInValue().IsMatch(bare) ? "a number takes a decimal point and no thousands separator, as in 1500.5."
            : ForeignWord().IsMatch(bare) ? "write true, false and null in lower case."
            : NoValue().IsMatch(bare) ? "a key has no value. Give one, or leave the key out."
            : fault.Message.Contains("escap", StringComparison.Ordinal) ? @"write a backslash twice (\\), or use /."
            : Reason(fault);
        return $"line {fault.LineNumber + 1}: {why}";
    }

    /// <summary>The serializer's complaint, without its talk of .NET types.</summary>
    public static string Reason(JsonException fault) => fault.Message.Split(" LineNumber:")[0].Split(" Path:")[0] switch
    {
        var said when said.Contains("could not be mapped", StringComparison.Ordinal) => "there is no such key. Correct it, or leave it out.",
        var said when said.Contains("null values", StringComparison.Ordinal) => "it needs a value.",
        var said when said.Split("missing required properties including: ") is [_, var keys] => $"it lacks {keys}",
        var said when said.Contains("could not be converted", StringComparison.Ordinal) => "the value is not of the kind or form that this key takes.",
        var said => said,
    };

    /// <summary>A number with either decimal mark and any grouping. Null if the text is none.</summary>
    /// <param name="text">As typed.</param>
    /// <param name="asThousands">The other reading of 1,500 or 2.000, where the mark may also group thousands.</param>
    public static double? Number(string text, out double? asThousands)
    {
        text = text.Trim().Replace('\u2212', '-');
        asThousands = Ambiguous().IsMatch(text) ? Parse(text.Replace(",", "", StringComparison.Ordinal).Replace(".", "", StringComparison.Ordinal)) : null;
        if (!OneMark().IsMatch(text) && Grouped().Match(text) is { Success: true } grouped)
        {
            text = text.Replace(grouped.Groups["by"].Value, "", StringComparison.Ordinal);
        }

        return Parse(text.Replace(',', '.'));
    }

    private static double? Parse(string text) => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number) ? number : null;

    [GeneratedRegex("""
        "(?:[^"\\]|\\.)*"
        """)]
    private static partial Regex QuotedText();

    [GeneratedRegex(@":\s*-?[0-9.]+,[0-9]")]
    private static partial Regex CommaInValue();

    [GeneratedRegex(@"\b(True|TRUE|False|FALSE|None|NULL|Null)\b")]
    private static partial Regex ForeignWord();

    [GeneratedRegex(@":\s*[,}]")]
    private static partial Regex NoValue();

    // Nobody ends a fraction in a zero, so only then may a point group thousands.
    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}(,[0-9]{3}|\.[0-9]{2}0)$")]
    private static partial Regex Ambiguous();

    [GeneratedRegex("^[-+]?[0-9]+[.,][0-9]+$")]
    private static partial Regex OneMark();

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}(?<by>[,.'’ \u00a0\u202f])[0-9]{3}(\k<by>[0-9]{3})*((?!\k<by>)[.,][0-9]+)?$")]
    private static partial Regex Grouped();
}
