using StreamDetect.Detection;
using StreamDetect.Training.Evaluation;

namespace StreamDetect.Training.Seizures;

/// <summary>Gives a method's card its thresholds and its results.</summary>
internal static class MeasuredCard
{
    public static ModelCard Of(PreparedMethod method, CrossValidation validation, TrainedModel trained, IReadOnlyList<UnscoredRecording> unscored)
    {
        var folds = $"{validation.Folds.Count} folds by patient";
        var thresholds = Sensitivity.All.ToDictionary(setting => setting.Name, setting => Thresholds.All[Thresholds.Choose(validation.Patients, setting.FalseAlarmsPerHour)]);
        var results = Sensitivity.All
            .SelectMany(setting => Results(setting.Name, validation.At(setting.FalseAlarmsPerHour), $"{folds}, each at the threshold chosen on the others"))
            .ToList();
        if (method.HasPublishedThreshold)
        {
            thresholds[Sensitivity.Published] = Thresholds.All[Thresholds.Even];
            results.AddRange(Results(Sensitivity.Published, validation.AtThreshold(Thresholds.Even), $"{folds}, at 0.5"));
        }

        results.AddRange(trained.Relevance.Select(entry => new MeasuredResult($"relevance of {entry.Channel}", Math.Round(entry.Share, 3), "median over the members, as a share")));
        if (unscored.Count > 0)
        {
            results.Add(new MeasuredResult("recordings that could not be scored", unscored.Count, "counted as recordings without detections"));
        }

        return method.Card with
        {
            Seizure = method.Card.Seizure! with { Threshold = thresholds[Sensitivity.Standard.Name], Sensitivities = thresholds },
            Results = results,
        };
    }

    private static IEnumerable<MeasuredResult> Results(string setting, List<PatientOutcome> outcomes, string method)
    {
        var figures = Figures.Of(outcomes);
        (string Name, Estimate? Estimate, string Basis)[] rows =
        [
            ("share of seizures found", figures.Sensitivity, $"{figures.Found} of {figures.Seizures}"),
            ("false alarms an hour", figures.FalseAlarmsPerHour, $"{figures.FalseAlarms} in {figures.QuietHours:0.0} h"),
            ("median delay in seconds", figures.MedianDelaySeconds, "found seizures with 10 s or more of lead-in"),
        ];
        return
            from row in rows
            where row.Estimate is not null
            select new MeasuredResult(
                $"{setting}: {row.Name}", Math.Round(row.Estimate!.Value, 3), $"{row.Basis}; {method}", Math.Round(row.Estimate.Low, 3), Math.Round(row.Estimate.High, 3));
    }
}
