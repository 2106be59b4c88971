namespace StreamDetect.Training.Reports;

/// <summary>Channel relevance as SVG: the head from above, with a line between each channel's electrodes, and a ranked list that also holds those off the 10-20 grid.</summary>
internal static class ScalpMap
{
    private const int Centre = 240, Radius = 170, ListLeft = 490, RowHeight = 20;

    // The left half and the midline, in radii, with the nose up. Even numbers mirror them.
    private static readonly Dictionary<string, (double X, double Y)> Sites = new (string Names, double X, double Y)[]
    {
        ("Fp1 Fp2", -0.28, -0.84), ("F7 F8", -0.71, -0.52), ("T7 T8", -0.88, 0), ("P7 P8", -0.71, 0.52), ("O1 O2", -0.28, 0.84), ("A1 A2", -1.15, 0),
        ("F3 F4", -0.36, -0.45), ("C3 C4", -0.44, 0), ("P3 P4", -0.36, 0.45), ("Fz", 0, -0.44), ("Cz", 0, 0), ("Pz", 0, 0.44),
    }.SelectMany(site => site.Names.Split(' ').Select((name, side) => KeyValuePair.Create(name, (Centre + ((side == 0 ? site.X : -site.X) * Radius), Centre + (site.Y * Radius))))).ToDictionary();

    public static string Render(IReadOnlyList<(string Channel, double Share)> relevance)
    {
        var largest = Math.Max(relevance.Max(entry => entry.Share), double.Epsilon);
        var lines =
            from entry in relevance
            let ends = entry.Channel.Split('-')
            where ends.All(Sites.ContainsKey)
            let start = Sites[ends[0]]
            let end = Sites[ends[1]]
            select $"""<path d="M{start.X:0} {start.Y:0}L{end.X:0} {end.Y:0}" stroke="{Colour(entry.Share / largest)}" stroke-width="{4 + (16 * entry.Share / largest):0.0}"/>""";
        var electrodes = Sites.Select(site =>
            $"""<g transform="translate({site.Value.X:0} {site.Value.Y:0})"><circle r="14" fill="#fff" stroke="#8794a1"/><text y="4" text-anchor="middle">{site.Key}</text></g>""");
        var list = relevance.OrderByDescending(entry => entry.Share).Select((entry, rank) => $"""
            <g transform="translate({ListLeft} {70 + (rank * RowHeight)})"><text>{Html.Text(entry.Channel)}</text>
            <rect x="70" y="-11" width="{100 * entry.Share / largest:0.0}" height="13" fill="{Colour(entry.Share / largest)}"/><text x="220" text-anchor="end">{entry.Share * 100:0.0}%</text></g>
            """);
        return $"""
            <svg xmlns="http://www.w3.org/2000/svg" width="740" height="{Math.Max(440, 80 + (relevance.Count * RowHeight))}" font-family="sans-serif" font-size="12" fill="#1c2630">
            <rect width="100%" height="100%" fill="#fff"/><text x="20" y="30" font-size="16" font-weight="bold">Channel relevance</text>
            <g fill="#f4f6f8" stroke="#46525e" stroke-width="2"><path d="M{Centre - 20} {Centre - Radius + 4}l20 -26l20 26"/><circle cx="{Centre}" cy="{Centre}" r="{Radius}"/></g>
            <text x="40" y="410">Left</text><text x="410" y="410">Right</text>
            {string.Join('\n', lines.Concat(electrodes).Concat(list))}
            </svg>

            """;
    }

    private static string Colour(double strength) => $"rgb({double.Lerp(250, 165, strength):0},{double.Lerp(215, 15, strength):0},{double.Lerp(140, 21, strength):0})";
}
