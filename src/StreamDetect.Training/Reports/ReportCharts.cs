namespace StreamDetect.Training.Reports;

internal static class ReportCharts
{
    private static readonly double[] Rates = [0, 0.5, 1, 2, 5, 10, 20, 50, 100];

    public static string TradeOff(IReadOnlyList<MethodReport> methods)
    {
        // Without quiet time there are no rates to draw.
        var drawn = methods.Index().Where(method => method.Item.Standard.Alarms is { QuietHours: > 0, Seizures: > 0 }).ToArray();
        var widest = drawn.SelectMany(method => method.Item.Settings).Select(setting => setting.Alarms.FalseAlarmsPerHour!.Value).Append(10).Max();
        double[] ticks = [.. Rates.Where(rate => rate < widest), Rates.FirstOrDefault(rate => rate >= widest, Math.Ceiling(widest))];
        var chart = new StepChart("False alarms an hour (square-root scale)", "Seizures found", ticks, Math.Sqrt);
        foreach (var (series, method) in drawn)
        {
            var all = method.Standard.Alarms;
            chart.AddSteps(series, [.. method.Curve.Select(step => (Rate: step.FalseAlarms / all.QuietHours, (double)step.Found / all.Seizures)).Where(point => point.Rate <= ticks[^1])]);
            foreach (var setting in method.Settings.OrderBy(setting => setting == method.Standard))
            {
                chart.AddDot(series, setting.Alarms.FalseAlarmsPerHour!.Value, setting.Alarms.Sensitivity!.Value, setting == method.Standard, $"{method.Name}, {setting.Name}");
            }
        }

        return chart.ToSvg();
    }

    public static string Delays(IReadOnlyList<MethodReport> methods)
    {
        const int FirstSeconds = -10;
        var longest = methods.SelectMany(method => method.Standard.DelaysSeconds).Append(30).Max();
        var spacing = 10 * Math.Ceiling(longest / 80);
        double[] ticks = [FirstSeconds, .. Enumerable.Range(0, (int)Math.Ceiling(longest / spacing) + 1).Select(step => step * spacing)];
        var chart = new StepChart("Seconds from onset to alarm", "Timed alarms raised by then", ticks, seconds => seconds);
        foreach (var (series, delays) in methods.Select(method => method.Standard.DelaysSeconds).Index().Where(entry => entry.Item.Count > 0))
        {
            chart.AddSteps(series, [(FirstSeconds, 0), .. delays.Select((delay, rank) => (delay, (rank + 1.0) / delays.Count))]);
        }

        return chart.ToSvg();
    }
}
