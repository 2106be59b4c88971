using System.Globalization;
using System.Text;

namespace StreamDetect.Recordings.Edf;

/// <summary>The header of a new EDF+ file: its channels, and then one annotation signal.</summary>
internal sealed record EdfHeaderText(DateTime? Start, double RecordSeconds, int RecordFrames, int AnnotationBytes)
{
    public bool HasGaps { get; init; }

    public string Equipment { get; init; } = "StreamDetect";

    public byte[] Encode(long records, IReadOnlyList<string> labels, (double Low, double High)[] ranges)
    {
        var text = new StringBuilder();
        var start = Start ?? new DateTime(1985, 1, 1);
        var startDate = Start is null ? "X" : start.ToString("dd-MMM-yyyy", CultureInfo.InvariantCulture).ToUpperInvariant();
        Field(8, "0");
        Field(80, "X X X X");
        Field(80, $"Startdate {startDate} X X {Equipment}");
        Field(16, start.ToString("dd.MM.yyHH.mm.ss", CultureInfo.InvariantCulture));
        Field(8, EdfHeader.BlockBytes * (labels.Count + 2));
        Field(44, HasGaps ? "EDF+D" : "EDF+C");
        Field(8, records);
        Field(8, RecordSeconds);
        Field(4, labels.Count + 1);
        foreach (var label in labels)
        {
            // A channel must not pass for the annotation signal.
            Field(16, label.Contains("DF Annotations", StringComparison.OrdinalIgnoreCase) ? label.Replace(' ', '_') : label);
        }

        Field(16, "EDF Annotations");
        Fields(80, "", "");
        Fields(8, "uV", "");
        Array.ForEach([.. ranges.Select(range => range.Low), -1], low => Field(8, low));
        Array.ForEach([.. ranges.Select(range => range.High), 1], high => Field(8, high));
        Fields(8, -short.MaxValue, short.MinValue);
        Fields(8, short.MaxValue, short.MaxValue);
        Fields(80, "", "");
        Fields(8, RecordFrames, AnnotationBytes / 2);
        Fields(32, "", "");
        return Encoding.ASCII.GetBytes(text.ToString());

        void Field(int width, object value) =>
            text.Append([.. Convert.ToString(value, CultureInfo.InvariantCulture)!.PadRight(width)[..width].Select(letter => letter is >= ' ' and <= '~' ? letter : '?')]);

        void Fields(int width, object ofChannels, object ofAnnotations)
        {
            foreach (var value in Enumerable.Repeat(ofChannels, labels.Count).Append(ofAnnotations))
            {
                Field(width, value);
            }
        }
    }
}
