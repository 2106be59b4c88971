namespace StreamDetect.Training.Reports;

/// <summary>The report as one page that needs no other file, no script and no network.</summary>
internal static class ReportPage
{
    private const string Style = """
        body { font: 15px/1.5 system-ui, sans-serif; color: #1c2630; background: #fff; max-width: 1120px; margin: 2rem auto; padding: 0 1.25rem }
        h1 { font-size: 1.7rem; margin: 0 } h2 { font-size: 1.15rem; margin: 2.2rem 0 0 }
        p { color: #46525e; margin: .3rem 0 .7rem; max-width: 62rem }
        .caution { border-left: 4px solid #e69f00; background: #fdf6e6; color: inherit; padding: .6rem .9rem; max-width: none }
        .charts { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(24rem, 100%), 1fr)); gap: 0 2rem } .charts h2 { margin: .6rem 0 }
        .legend { display: flex; flex-wrap: wrap; gap: .2rem 1.5rem; margin-top: 1.6rem }
        .wide { overflow-x: auto } table { border-collapse: collapse; width: 100%; font-size: 14px; font-variant-numeric: tabular-nums }
        th, td { text-align: left; padding: .28rem .7rem } th { border-bottom: 2px solid #c5ced6; vertical-align: bottom } td { white-space: nowrap }
        tbody tr:nth-child(even) { background: #f4f6f8 }
        details { margin: .5rem 0 } summary { cursor: pointer; font-weight: 600 }
        """;

    public static string Render(EvaluationReport report)
    {
        var methods = report.Methods;
        var (standard, sizes) = (methods[0].Standard, string.Join(' ', report.Sizes.Select(size => $"--{size.Key} {size.Value}")));
        var patients = standard.Patients.DistinctBy(row => row.Patient).Count();
        ReportTable[] tables =
        [
            ReportTables.Settings(methods), ReportTables.Curves(methods), ReportTables.Datasets(methods), ReportTables.AcrossDatasets(methods),
            .. methods.SelectMany(method => method.Tables.Select(table => table with { Title = $"{method.Name}: {table.Title}" })),
            ReportTables.Epochs(methods), ReportTables.Szcore(methods),
        ];
        return $"""
            <!doctype html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>StreamDetect: seizure detection in unseen patients</title><style>{Style}</style></head><body>
            <h1>Seizure detection in unseen patients</h1>
            <p>{standard.Alarms.Seizures} seizures and {standard.Alarms.QuietHours:0.0} hours without, from {Html.Text(string.Join(", ", standard.Datasets.Select(row => row.Dataset)))}.
            {report.Folds} folds over {patients} subject labels, seed {report.Seed}.<br>Sizes: {Html.Text(sizes)}</p>
            <p class="caution">Research software, not a certified medical device. {Bound(standard.Alarms.QuietHours)}
            Figures from excerpts are not comparable with results on days of continuous EEG.</p>
            {Html.FoldedTable(ReportTables.Unscored(methods))}
            <div class="legend">{StepChart.Legend(methods.Select(method => method.Name))}</div>
            <div class="charts">
            <section><h2>Sensitivity against false alarms</h2>{ReportCharts.TradeOff(methods)}
            <p>Lines: the best single threshold, with hindsight. Dots: the settings in the table below, with standard filled. An alarm more than 5 s before an onset is false.</p></section>
            <section><h2>Delay</h2>{ReportCharts.Delays(methods)}
            <p>At the standard sensitivity, for found seizures with 10 s or more of lead-in:
            {Html.Text(string.Join(", ", methods.Select(method => $"{method.Standard.DelaysSeconds.Count} for {method.Name}")))}.</p></section>
            </div>
            {string.Concat(tables.Select(Html.Table))}
            <h2>Each patient</h2>
            {string.Concat(methods.Select(ReportTables.Patients).Select(Html.FoldedTable))}
            </body></html>

            """;
    }

    // The rule of three: no event in a span bounds the rate to three a span, at 95%.
    private static string Bound(double quietHours) => quietHours > 0 ? $"Even without one false alarm, these hours would bound the rate only to about {Math.Ceiling(10 * 3 * 24 / quietHours) / 10} a day." : "";
}
