using System.Text;
using System.Text.Unicode;
using StreamDetect.Signal;

namespace StreamDetect.Recordings.Text;

/// <summary>The one place where bytes become text. A bad byte never stops a load.</summary>
internal static class TextDecoder
{
    private const int LargestFileBytes = 256 << 20;

    private static readonly Encoding Windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    // UTF-32's little-endian mark starts with UTF-16's, so it comes first.
    private static readonly Encoding[] Marked =
        [Encoding.UTF8, Encoding.UTF32, new UTF32Encoding(bigEndian: true, byteOrderMark: true), Encoding.Unicode, Encoding.BigEndianUnicode];

    public static string Field(ReadOnlySpan<byte> bytes) => (Utf8.IsValid(bytes) ? Encoding.UTF8 : Windows1252).GetString(bytes);

    public static string[] ReadLines(string path)
    {
        using var file = InputFile.Open(path);
        var length = RandomAccess.GetLength(file);
        if (length > LargestFileBytes)
        {
            throw new StreamDetectException($"{path}: at {length >> 20} MB this is too large to be an annotation file.");
        }

        var bytes = new byte[length];
        file.ReadExactly(bytes, 0, path);

        // Joined files carry a mark in the middle, and DOS tools end a file with Ctrl-Z.
        return Decode(bytes).Replace("\uFEFF", "").TrimEnd('\0', '\x1a').Split(["\r\r\n", "\r\n", "\n", "\r"], StringSplitOptions.None);
    }

    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        foreach (var encoding in Marked)
        {
            if (bytes.StartsWith(encoding.Preamble))
            {
                return encoding.GetString(bytes);
            }
        }

        return bytes switch
        {
            [not 0, 0, _, 0, ..] => Encoding.Unicode.GetString(bytes),
            [0, not 0, 0, ..] => Encoding.BigEndianUnicode.GetString(bytes),
            _ => FieldByField(bytes),
        };
    }

    private static string FieldByField(ReadOnlySpan<byte> bytes)
    {
        var text = new StringBuilder(bytes.Length);
        for (int end; (end = bytes.IndexOfAny("\t;,\r\n"u8) + 1) > 0; bytes = bytes[end..])
        {
            text.Append(Field(bytes[..end]));
        }

        return text.Append(Field(bytes)).ToString();
    }
}
