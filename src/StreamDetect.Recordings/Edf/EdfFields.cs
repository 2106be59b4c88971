using System.Globalization;
using StreamDetect.Recordings.Text;
using StreamDetect.Signal;

namespace StreamDetect.Recordings.Edf;

/// <summary>Takes a header's fixed-width fields in order.</summary>
internal sealed class EdfFields(string path, byte[] bytes)
{
    private int position;

    public string Next(int width)
    {
        var field = bytes.AsSpan(position, width).Trim(" \0"u8);
        position += width;

        // Japanese recorders write the micro sign in Shift-JIS.
        return field is [0x83, 0xCA, .. var rest] ? "µ" + TextDecoder.Field(rest) : TextDecoder.Field(field);
    }

    public string[] Next(int width, int count) => [.. Enumerable.Range(0, count).Select(_ => Next(width))];

    public double Number(string text, string name, double minimum, double maximum) => TextRow.ParseNumber(text) switch
    {
        null => throw Fault(text, name, "not a number"),
        { } value when value < minimum => throw Fault(text, name, "out of range"),
        { } value when value > maximum => throw Fault(text, name, $"over the limit of {maximum}"),
        { } value => value,
    };

    public int Count(string text, string name, int minimum = 0, int maximum = int.MaxValue) =>
        Number(text, name, minimum, maximum) is var value && double.IsInteger(value) ? (int)value : throw Fault(text, name, "not a whole number");

    private StreamDetectException Fault(string text, string name, string why) =>
        new(string.Create(CultureInfo.InvariantCulture, $"{path}: the header's {name} is {Quoted.One(text)}, which is {why}."));
}
