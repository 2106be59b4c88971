using System.Globalization;
using System.Text;

namespace StreamDetect.Signal;

public static class PlainText
{
    /// <summary>Spells out control and direction characters, so that foreign text cannot forge a line or drive a terminal.</summary>
    public static string OneLine(string text) => OneLine(text, @"\");

    /// <summary>For a format in which a backslash must itself be escaped.</summary>
    public static string OneLine(string text, string backslash)
    {
        if (!text.Any(IsUnsafe))
        {
            return text;
        }

        var safe = new StringBuilder();
        foreach (var character in text)
        {
            _ = IsUnsafe(character) ? safe.Append(CultureInfo.InvariantCulture, $"{backslash}u{(int)character:x4}") : safe.Append(character);
        }

        return safe.ToString();
    }

    private static bool IsUnsafe(char character) =>
        char.IsControl(character) || character is '\u061c' or '\u200e' or '\u200f' or (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069');
}
