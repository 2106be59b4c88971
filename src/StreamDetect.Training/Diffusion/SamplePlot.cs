using StreamDetect.Training.Reports;

namespace StreamDetect.Training.Diffusion;

/// <summary>Columns of z-scored windows on one scale, as an SVG file.</summary>
internal static class SamplePlot
{
    public const int Rows = 10;

    private const int TraceWidth = 256, Margin = 16, Top = 32, RowHeight = 64, PixelsPerDeviation = 9;

    /// <summary>Draws the first windows of each column that has any.</summary>
    public static string Draw(params (string Title, IEnumerable<float[]> Windows)[] columns)
    {
        var drawn = columns.Where(column => column.Windows.Any()).Select((column, index) => $"""
            <g transform="translate({Margin + (index * (TraceWidth + (2 * Margin)))})">
            <text x="{TraceWidth / 2}" y="20" font-weight="bold">{Html.Text(column.Title)}</text>
            {string.Join('\n', column.Windows.Take(Rows).Select((window, row) => $"""<polyline points="{Points(window, row)}" fill="none" stroke="{StepChart.Colour(index)}"/>"""))}
            <text x="{TraceWidth / 2}" y="{Top + (Rows * RowHeight) + 18}">1 s, z-scored, positive up</text>
            </g>
            """).ToArray();
        return $"""
            <svg xmlns="http://www.w3.org/2000/svg" width="{drawn.Length * (TraceWidth + (2 * Margin))}" height="{Top + (Rows * RowHeight) + 30}" font-family="sans-serif" font-size="12" fill="#46525e" text-anchor="middle">
            <rect width="100%" height="100%" fill="#fff"/>
            {string.Join('\n', drawn)}
            </svg>

            """;
    }

    private static string Points(float[] window, int row) =>
        string.Join(' ', window.Select((value, index) => $"{(double)index * TraceWidth / window.Length:0.#},{Top + ((row + 0.5) * RowHeight) - (value * PixelsPerDeviation):0.#}"));
}
