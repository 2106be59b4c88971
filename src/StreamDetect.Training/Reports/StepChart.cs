using System.Text;

namespace StreamDetect.Training.Reports;

/// <summary>Rising shares, from 0 to 100%, as inline SVG. The browser sets the text, so drawing needs no font.</summary>
/// <param name="xTitle">Below the chart.</param>
/// <param name="yTitle">Beside it.</param>
/// <param name="ticks">Ascending. The first and the last are the axis's ends.</param>
/// <param name="warp">The scale of the x axis.</param>
internal sealed class StepChart(string xTitle, string yTitle, IReadOnlyList<double> ticks, Func<double, double> warp)
{
    private const int Left = 58, Right = 520, Top = 14, Bottom = 310;

    // Okabe and Ito's colours, which colour-blind readers can tell apart.
    private static readonly string[] Colours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];

    private readonly StringBuilder marks = new();

    public static string Legend(IEnumerable<string> names) => string.Concat(names.Select((name, series) =>
        $"""<span><svg width="28" height="10"><path d="M0 5H28" {Stroke(series)}/></svg> {Html.Text(name)}</span>"""));

    /// <summary>Each share holds until the next point, and the last to the axis's end.</summary>
    public void AddSteps(int series, IReadOnlyList<(double X, double Share)> points)
    {
        var steps = string.Concat(points.Skip(1).Select(point => $"H{X(point.X)}V{Y(point.Share)}"));
        Add($"""<path d="M{X(points[0].X)} {Y(points[0].Share)}{steps}H{Right}" {Stroke(series)}/>""");
    }

    public void AddDot(int series, double x, double share, bool isFilled, string hint) => Add(
        $"""<circle cx="{X(x)}" cy="{Y(share)}" r="{(isFilled ? 5 : 3.5)}" fill="{(isFilled ? Colour(series) : "#fff")}" stroke="{Colour(series)}" stroke-width="1.5">{Html.Element("title", hint)}</circle>""");

    public string ToSvg()
    {
        var upright = ticks.Select(tick => $"""<path d="M{X(tick)} {Top}V{Bottom}" stroke="#e3e7eb"/><text x="{X(tick)}" y="{Bottom + 20}">{tick}</text>""");
        var level = Enumerable.Range(0, 6).Select(fifth =>
            $"""<path d="M{Left} {Y(fifth / 5.0)}H{Right}" stroke="#e3e7eb"/><text x="{Left - 9}" y="{Y(fifth / 5.0) + 4}" text-anchor="end">{fifth * 20}%</text>""");
        return $"""
            <svg viewBox="0 0 540 360" role="img" aria-label="{Html.Text($"{yTitle} against {xTitle}")}" font-size="12" fill="#46525e" text-anchor="middle">
            {string.Concat(upright.Concat(level))}
            <text x="{(Left + Right) / 2}" y="{Bottom + 42}">{Html.Text(xTitle)}</text>
            <text transform="translate(12 {(Top + Bottom) / 2}) rotate(-90)">{Html.Text(yTitle)}</text>
            {marks}</svg>
            """;
    }

    public static string Colour(int series) => Colours[series % Colours.Length];

    public static string Stroke(int series) => $"fill=\"none\" stroke=\"{Colour(series)}\" stroke-width=\"2\" stroke-dasharray=\"{(series < Colours.Length ? "none" : "5 3")}\"";

    private static double Y(double share) => Math.Round(double.Lerp(Bottom, Top, share), 1);

    private double X(double value) => Math.Round(double.Lerp(Left, Right, (warp(value) - warp(ticks[0])) / (warp(ticks[^1]) - warp(ticks[0]))), 1);

    private void Add(string mark) => marks.AppendLine(mark);
}
