using MathNet.Numerics.Statistics;
using StreamDetect.Training.Evaluation;

namespace StreamDetect.Training.Reports;

internal static class ReportTables
{
    private const string None = "–";

    private static readonly string[] FigureColumns = ["Found", "Sensitivity", "False alarms", "False alarms an hour", "Median delay, s"];

    public static ReportTable Settings(IReadOnlyList<MethodReport> methods) => new(
        "At each sensitivity",
        "Each fold's threshold was chosen on the other folds' patients, for one false alarm a day (low), 0.5 an hour (standard) or 2 an hour (high). "
        + "Published is a paper's own threshold. Brackets hold 95% intervals.",
        ["Method", "Setting", .. FigureColumns],
        EachSetting(methods, setting => Cells(setting.Alarms)));

    public static ReportTable Curves(IReadOnlyList<MethodReport> methods)
    {
        double[] rates = [0, 0.5, 1, 2, 5];
        return new(
            "Seizures found within a rate of false alarms",
            "From the curves above, so each threshold is picked with hindsight. The last two columns hold every count of false alarms against line length's.",
            ["Method", .. rates.Select(rate => $"{rate} an hour"), "At least line length's, up to 2 an hour", "At every rate"],
            [
                .. methods.Select(method => (string[])
                [
                    method.Name,
                    .. rates.Select(rate => $"{TradeOff.FoundWithin(method.Curve, rate * method.Standard.Alarms.QuietHours)}"),
                    Answer(method.AgainstLineLength?.AtLeastAsManyUpTo2AnHour),
                    Answer(method.AgainstLineLength?.AtLeastAsManyAtEveryCount),
                ]),
            ]);
    }

    public static ReportTable Datasets(IReadOnlyList<MethodReport> methods) => new(
        "Each dataset apart",
        "At the standard sensitivity. A model can learn a dataset and not the seizure: look at the false alarms in the sets that have seizures.",
        ["Dataset", "Method", .. FigureColumns],
        [.. from method in methods from row in method.Standard.Datasets orderby row.Dataset select (string[])[row.Dataset, method.Name, .. Cells(row.Alarms)]]);

    public static ReportTable AcrossDatasets(IReadOnlyList<MethodReport> methods) => new(
        "Across datasets",
        "Trained without any patient of the dataset, at the standard threshold from a cross-validation among the others. "
        + string.Concat(methods.SelectMany(method => method.AcrossDatasets).Where(row => row.WhyNotMeasured is not null).Select(row => $"Without {row.Dataset}: {row.WhyNotMeasured} ").Distinct()),
        ["Tested on", "Method", .. FigureColumns],
        [
            .. from method in methods
               from row in method.AcrossDatasets
               orderby row.Dataset
               let standard = row.Settings.SingleOrDefault(setting => setting.Name == Sensitivity.Standard.Name)
               select (string[])[row.Dataset, method.Name, .. standard is null ? FigureColumns.Select(_ => "not measured") : Cells(standard.Alarms)],
        ]);

    public static ReportTable Epochs(IReadOnlyList<MethodReport> methods) => new(
        "Epoch by epoch",
        "Windows that do not overlap, wholly inside or wholly outside a seizure.",
        ["Method", "Setting", "Accuracy", "Sensitivity", "Precision", "F1", "True positives", "False negatives", "False positives", "True negatives"],
        EachSetting(methods, setting =>
        {
            var counts = setting.Epochs;
            return [.. Ratios(counts.Accuracy, counts.Sensitivity, counts.Precision, counts.F1), $"{counts.TruePositives}", $"{counts.FalseNegatives}", $"{counts.FalsePositives}", $"{counts.TrueNegatives}"];
        }));

    public static ReportTable Szcore(IReadOnlyList<MethodReport> methods) => new(
        "SzCORE",
        "Benchmark mode, pooled over recordings. It forgives an alarm that starts early and runs on into a seizure, which the tables above count as false.",
        ["Method", "Setting", "Event sensitivity", "Event precision", "Event F1", "False events in 24 h", "Sample sensitivity", "Sample precision", "Sample F1"],
        EachSetting(methods, setting =>
        {
            var (events, samples) = (setting.SzcoreEvent, setting.SzcoreSample);
            return [.. Ratios(events.Sensitivity, events.Precision, events.F1), Number(events.FalseAlarmsPer24h, "0.0"), .. Ratios(samples.Sensitivity, samples.Precision, samples.F1)];
        }));

    public static ReportTable Unscored(IReadOnlyList<MethodReport> methods) => new(
        $"Recordings that could not be scored: {string.Join(", ", methods.Where(method => method.Unscored.Count > 0).Select(method => $"{method.Unscored.Count} for {method.Name}"))}",
        "They count as recordings without detections: their seizures are missed, and their hours lower the rate of false alarms.",
        ["Method", "Recording", "Seizures", "Reason"],
        [.. from method in methods from row in method.Unscored select (string[])[method.Name, row.Recording, $"{row.Seizures}", row.Reason]]);

    public static ReportTable Patients(MethodReport method) => new(
        method.Name,
        $"{method.Description} Montage: {method.Montage}. At the standard sensitivity.",
        ["Dataset", "Patient", "Fold", "Threshold", "Found", "False alarms", "Minutes without seizures", "Median delay, s"],
        [
            .. method.Standard.Patients.Select(row => (string[])
            [
                row.Dataset, row.Patient, $"{row.Fold + 1}", $"{row.Threshold:0.00000}", Found(row.Alarms.Found, row.Alarms.Seizures), $"{row.Alarms.FalseAlarms}",
                $"{row.Alarms.QuietHours * 60:0.0}", row.Alarms.DelaysSeconds.Count == 0 ? None : $"{row.Alarms.DelaysSeconds.Median():0.0}",
            ]),
        ]);

    private static string[][] EachSetting(IReadOnlyList<MethodReport> methods, Func<SettingReport, string[]> cells) =>
        [.. from method in methods from setting in method.Settings select (string[])[method.Name, setting.Name, .. cells(setting)]];

    private static string[] Cells(Figures figures) =>
    [
        Found(figures.Found, figures.Seizures),
        Interval(figures.Sensitivity, "0.00"),
        $"{figures.FalseAlarms} in {figures.QuietHours:0.00} h",
        Interval(figures.FalseAlarmsPerHour, "0.00"),
        Interval(figures.MedianDelaySeconds, "0.0"),
    ];

    private static string Found(int found, int seizures) => seizures == 0 ? None : $"{found} of {seizures}";

    private static string Answer(bool? isSo) => isSo switch { true => "yes", false => "no", null => None };

    private static string Interval(Estimate? estimate, string format) =>
        estimate is null ? None : $"{Number(estimate.Value, format)} ({Number(estimate.Low, format)} to {Number(estimate.High, format)})";

    private static IEnumerable<string> Ratios(params double?[] values) => values.Select(value => Number(value, "0.000"));

    private static string Number(double? value, string format) => value?.ToString(format, null) ?? None;
}
