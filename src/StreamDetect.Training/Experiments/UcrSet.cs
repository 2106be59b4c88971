using System.Globalization;
using StreamDetect.Detection;
using StreamDetect.Signal;

namespace StreamDetect.Training.Experiments;

/// <summary>One file of the UCR archive: a series on each line, after its label.</summary>
internal sealed record UcrSet(string[] Labels, float[][] Series)
{
    private static readonly char[] Separators = ['\t', ';', ',', ' '];

    /// <param name="path">The file.</param>
    /// <param name="length">What every series must have. By default, the first one's.</param>
    public static UcrSet Read(string path, int? length = null)
    {
        var (labels, series) = (new List<string>(), new List<float[]>());
        foreach (var (index, line) in File.ReadLines(path).Index())
        {
            var row = line.Trim().TrimEnd(Separators);
            var separator = Array.Find(Separators, row.Contains);
            if (row.Length == 0)
            {
                continue;
            }

            var cells = row.Split(separator, StringSplitOptions.TrimEntries | (separator == ' ' ? StringSplitOptions.RemoveEmptyEntries : default));
            float[] values = [.. cells.Skip(1).Select(cell => Number(cell) ?? throw Fault($"'{cell[..Math.Min(cell.Length, 40)]}' is not a number"))];
            length ??= Math.Max(values.Length, RocketKernels.Taps);
            series.Add(values.Length == length ? values : throw Fault($"the series has {values.Length} values, and needs {length}"));

            // The archive writes one class as 1 or as 1.0000000e+00.
            labels.Add(Number(cells[0])?.ToString(CultureInfo.InvariantCulture) ?? cells[0]);

            StreamDetectException Fault(string what) => new($"{path}, line {index + 1}: {what}.");
        }

        return series.Count > 0 ? new UcrSet([.. labels], [.. series]) : throw new StreamDetectException($"{path}: the file is empty.");
    }

    private static float? Number(string cell) =>
        float.TryParse(cell.Trim('"'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && float.IsFinite(value) ? value : null;
}
