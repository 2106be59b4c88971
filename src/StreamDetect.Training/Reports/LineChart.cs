namespace StreamDetect.Training.Reports;

/// <param name="Series">The points of each series, by rising x. A series may have none.</param>
internal sealed record LinePanel(string Title, IReadOnlyList<(double X, double Y)[]> Series);

/// <summary>Panels side by side over one legend, as an SVG file.</summary>
internal static class LineChart
{
    private const int PanelWidth = 400, Left = 56, Right = 376, Top = 36, Bottom = 286, LegendTop = 352, LegendColumns = 2, LegendRow = 20;

    /// <param name="xTicks">Ascending, with their labels. Round numbers by default.</param>
    public static string Draw(string xTitle, IEnumerable<LinePanel> panels, IReadOnlyList<string> names, IReadOnlyList<(double At, string Label)>? xTicks = null)
    {
        LinePanel[] drawn = [.. panels.Where(panel => panel.Series.Any(points => points.Length > 0))];
        var columns = Math.Max(1, drawn.Length) * LegendColumns;
        var legend = names.Select((name, series) =>
            $"""<g transform="translate({Left + (series % columns * (Right - Left) / LegendColumns)} {LegendTop + (series / columns * LegendRow)})"><path d="M0 -4H24" {StepChart.Stroke(series)}/><text x="30" text-anchor="start">{Html.Text(name)}</text></g>""");
        var plots = drawn.Select((panel, index) => $"""<g transform="translate({index * PanelWidth})">{Plot(panel, xTitle, xTicks)}</g>""");
        return $"""
            <svg xmlns="http://www.w3.org/2000/svg" width="{Math.Max(1, drawn.Length) * PanelWidth}" height="{LegendTop + ((names.Count + columns - 1) / columns * LegendRow)}" font-family="sans-serif" font-size="12" fill="#46525e" text-anchor="middle">
            <rect width="100%" height="100%" fill="#fff"/>
            {string.Join('\n', plots.Concat(legend))}
            </svg>

            """;
    }

    private static string Plot(LinePanel panel, string xTitle, IReadOnlyList<(double At, string Label)>? xTicks)
    {
        var all = panel.Series.SelectMany(points => points).ToArray();
        var (across, up) = (xTicks ?? Ticks(all.Select(point => point.X), leastSpacing: 1), Ticks(all.Select(point => point.Y).Append(0), leastSpacing: 0.001));
        IEnumerable<string> parts =
        [
            .. across.Select(tick => $"""<text x="{X(tick.At)}" y="{Bottom + 18}">{Html.Text(tick.Label)}</text>"""),
            .. up.Select(tick => $"""<path d="M{Left} {Y(tick.At)}H{Right}" stroke="#e3e7eb"/><text x="{Left - 10}" y="{Y(tick.At) + 4}" text-anchor="end">{tick.Label}</text>"""),
            $"""<text x="{(Left + Right) / 2}" y="20" font-weight="bold">{Html.Text(panel.Title)}</text><text x="{(Left + Right) / 2}" y="{Bottom + 38}">{Html.Text(xTitle)}</text>""",
            .. panel.Series.Select((points, series) => $"""<polyline points="{string.Join(' ', points.Select(point => $"{X(point.X)},{Y(point.Y)}"))}" {StepChart.Stroke(series)}/>"""),
            .. panel.Series.SelectMany((points, series) => points.Select(point => $"""<circle cx="{X(point.X)}" cy="{Y(point.Y)}" r="1.5" {StepChart.Stroke(series)}/>""")),
        ];
        return string.Join('\n', parts);

        double X(double value) => Place(value, across, Left, Right);

        double Y(double value) => Place(value, up, Bottom, Top);
    }

    private static double Place(double value, IReadOnlyList<(double At, string Label)> ticks, double from, double to) =>
        Math.Round(double.Lerp(from, to, ticks.Count == 1 ? 0.5 : (value - ticks[0].At) / (ticks[^1].At - ticks[0].At)), 1);

    private static (double At, string Label)[] Ticks(IEnumerable<double> values, double leastSpacing)
    {
        var (low, high) = (values.Min(), values.Max());
        var rough = Math.Max((high - low) / 7, leastSpacing);
        var spacing = ((int[])[1, 2, 5, 10]).Select(digit => digit * Math.Pow(10, Math.Floor(Math.Log10(rough)))).First(round => round >= rough);
        var first = (int)Math.Floor(low / spacing);
        return [.. Enumerable.Range(first, (int)Math.Ceiling(high / spacing) - first + 1).Select(step => (step * spacing, $"{step * spacing:0.###}"))];
    }
}
