using StreamDetect.Detection;
using StreamDetect.Detection.Scoring;

namespace StreamDetect.Training.Spikes;

internal static class SpikeThreshold
{
    /// <summary>Evenly spaced in log-odds, rising.</summary>
    public static IReadOnlyList<double> Candidates { get; } = [.. Enumerable.Range(-30, 121).Select(tenths => Math.Round(LogOdds.ToScore(tenths / 10.0), 5))];

    /// <summary>The best F1 on the datasets with marks, among the thresholds that hold each of the others to the rate. Failing that, the highest.</summary>
    public static double Choose(IReadOnlyList<ScoredFile> files, double falsePerHour) => Candidates
        .Select(threshold => (Threshold: threshold, Datasets: files.GroupBy(file => file.DatasetName, file => file.At(threshold)).Select(Tally.Sum).ToArray()))
        .Where(candidate => candidate.Datasets.All(dataset => dataset.References > 0 || FalsePerHour(dataset) <= falsePerHour))
        .OrderBy(candidate => Tally.Sum(candidate.Datasets.Where(dataset => dataset.References > 0)).F1)
        .Select(candidate => candidate.Threshold)
        .LastOrDefault(Candidates[^1]);

    public static double FalsePerHour(Tally tally) => (tally.FalseAlarmsPer24h ?? 0) / 24;
}
