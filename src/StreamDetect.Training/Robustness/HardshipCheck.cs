using StreamDetect.Detection;
using StreamDetect.Training.Data;
using StreamDetect.Training.Evaluation;
using StreamDetect.Training.Reports;

namespace StreamDetect.Training.Robustness;

/// <summary>A fold's recordings with seizures, with the model that never saw them and the threshold that was chosen without them.</summary>
internal sealed record HeldOutSeizures(LabelledRecording[] Recordings, DetectionModel Model, double Threshold);

/// <summary>Counts the seizures that are still found under each <see cref="Hardship"/>.</summary>
internal static class HardshipCheck
{
    public static ReportTable Run(string dataset, IReadOnlyList<HeldOutSeizures> folds, Action<double> progress, CancellationToken cancellation)
    {
        var cases = folds.SelectMany(fold => fold.Recordings, (fold, recording) => (Fold: fold, Recording: recording)).ToArray();
        Hardship[] hardships = [new("none", "", source => source), .. Hardship.All([.. cases.SelectMany(one => Electrodes(one.Recording)).Distinct()])];
        var results = hardships.Select((hardship, index) =>
        {
            progress((double)index / hardships.Length);
            return (Hardship: hardship, Tally: AlarmTally.Sum(cases.AsParallel().WithCancellation(cancellation).Select(one =>
                RecordingScores.Measure(one.Fold.Model, one.Recording with { Open = () => hardship.Apply(one.Recording.Open()) }, cancellation).At(one.Fold.Threshold).Alarms)));
        }).ToArray();
        var plain = results[0].Tally;
        return new ReportTable(
            $"Hardships on {dataset}",
            "At the standard sensitivity, with each fold's own model and threshold. Each kind shows its worst case.",
            ["Hardship", "Cases", "Worst case", "Found", "Sensitivity lost", "Mean found"],
            [
                .. from result in results
                   group result by result.Hardship.Kind into kind
                   let worst = kind.MinBy(result => result.Tally.Found)
                   select (string[])
                   [
                       kind.Key, $"{kind.Count()}", worst.Hardship.Name, $"{worst.Tally.Found} of {worst.Tally.Seizures}",
                       $"{plain.Sensitivity - worst.Tally.Sensitivity:0.000}", $"{kind.Average(result => result.Tally.Found):0.0}",
                   ],
            ]);
    }

    private static string[] Electrodes(LabelledRecording recording)
    {
        using var source = recording.Open();
        return [.. Hardship.ElectrodesOf(source.Layout)];
    }
}
