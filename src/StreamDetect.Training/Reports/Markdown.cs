using MathNet.Numerics.Statistics;

namespace StreamDetect.Training.Reports;

/// <summary>The experiments' tables. Cells are the program's own words and numbers.</summary>
internal static class Markdown
{
    public static string Table(string[] columns, IEnumerable<string[]> rows) =>
        string.Concat(rows.Prepend(Array.ConvertAll(columns, _ => "---")).Prepend(columns).Select(cells => $"| {string.Join(" | ", cells)} |\n"));

    /// <summary>The mean and the sample standard deviation.</summary>
    public static string Spread(IEnumerable<double> values) => values.Count() == 1 ? $"{values.First():0.00}" : $"{values.Mean():0.00} ± {values.StandardDeviation():0.00}";
}
