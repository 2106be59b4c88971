using System.Text;
using System.Text.RegularExpressions;

namespace StreamDetect.Tests.Support;

/// <summary>Damages sound input where parsers go wrong: at its numbers, its delimiters and its length. Text here is one character for each byte.</summary>
internal sealed partial class Mutator(long seed)
{
    private static readonly string[] Numbers =
    [
        "", "0", "-0", "1", "-1", "2", "3", "0.5", "1,5", "1e-6", "1e-9", "1e-320", "255", "4096", "9999", "65535", "65536", "100000", "1e6", "9e6", "3e8",
        "2e9", "99999999", "2147483647", "2147483648", "-2147483648", "18446744073709551616", "1e308", "-1e308", "1e999", "NaN", "Infinity", "0x10",
    ];

    private static readonly string[] Bytes =
    [
        "\0", "\n", "\r\n", " ", "\u0001", "\u0002", "\u0004", "\b", "\u0080", "\u00ff\u00ff\u00ff\u007f", "\u00ed\u00a0\u0080", "\u00f0\u009f\u00a7\u00a0",
        "\0\0\0\0\0\0\u00f0\u007f",
    ];

    // Neighbouring seeds would start Random off alike.
    private readonly Random random = new((int)(unchecked((ulong)seed * 0x9E3779B97F4A7C15) >> 33));

    public int Below(int count) => random.Next(count);

    public T Pick<T>(params IReadOnlyList<T> choices) => choices[Below(choices.Count)];

    public string Number() => Pick(Numbers);

    /// <param name="words">The format's own tokens.</param>
    public byte[] Mutate(ReadOnlySpan<byte> sound, params string[] words)
    {
        var text = Encoding.Latin1.GetString(sound);
        for (var left = Pick(1, 1, 1, 2, 3, 6); left > 0; left--)
        {
            text = MutateOnce(text, Pick(words.Length > 0 && Below(4) > 0 ? words : Bytes));
        }

        return Encoding.Latin1.GetBytes(text);
    }

    public string Mutate(string sound, params string[] words) => Encoding.UTF8.GetString(Mutate(Encoding.UTF8.GetBytes(sound), words));

    [GeneratedRegex(@"[0-9]+(\.[0-9]+)?")]
    private static partial Regex NumberToken();

    [GeneratedRegex(@"<(\w+)>[^<]*</\1>|(?<=>)[^<]+|\w+|(?<=\n)[^\n<]*\n")]
    private static partial Regex Token();

    private string MutateOnce(string text, string word)
    {
        var at = Below(text.Length + 1);
        var length = Below(Math.Min(text.Length - at, 12) + 1);
        var kind = Below(10);
        if (kind < 7 && (kind < 3 ? NumberToken() : Token()).Matches(text) is { Count: > 0 } tokens && tokens[Below(tokens.Count)] is var token)
        {
            (at, length) = (token.Index, token.Length);
        }

        var old = text.Substring(at, length);
        var changed = kind < 3 ? Number() : Below(8) switch
        {
            0 => "",
            1 => word,
            2 => word + old,
            3 => old + word,
            4 => Repeat(old),
            5 => Repeat(word) + old,
            6 => string.Concat(old.Select(character => (char)(character ^ (1 << Below(8))))),
            _ => null,
        };
        return changed is null ? text[..at] : text[..at] + changed + text[(at + length)..];
    }

    private string Repeat(string text) => string.Concat(Enumerable.Repeat(text, Math.Min(Pick(2, 3, 70, 300, 2000), 20_000 / (text.Length + 1))));
}
