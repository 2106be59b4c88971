using StreamDetect.Detection;

namespace StreamDetect.Training.Evaluation;

/// <summary>A named trade between missed seizures and false alarms.</summary>
internal sealed record Sensitivity(string Name, double FalseAlarmsPerHour)
{
    /// <summary>The name under which a paper's own threshold is reported.</summary>
    public const string Published = "published";

    public static Sensitivity Standard { get; } = new("standard", 0.5);

    public static IReadOnlyList<Sensitivity> All { get; } = [new("low", 1 / 24.0), Standard, new("high", 2)];
}

/// <summary>The thresholds that are tried: even steps of log-odds, 0.5 among them. Code passes them by index.</summary>
internal static class Thresholds
{
    private const int StepsPerUnit = 10;

    // How far above the worst false alarm a threshold goes, at most.
    private const int LargestMargin = StepsPerUnit / 2;

    public static IReadOnlyList<double> All { get; } =
        [.. Enumerable.Range(-6 * StepsPerUnit, 17 * StepsPerUnit).Select(step => Math.Round(LogOdds.ToScore((double)step / StepsPerUnit), 7))];

    /// <summary>The index of 0.5.</summary>
    public static int Even => 6 * StepsPerUnit;

    /// <summary>
    /// Comes down from the top while false alarms keep within the budget: far below, they merge into a few endless alarms and look rare again.
    /// Then it steps back to the middle of the range with that same count, since the very edge is fitted to one event.
    /// </summary>
    public static int Choose(IReadOnlyCollection<PatientSweep> patients, double falseAlarmsPerHour)
    {
        // A threshold fitted to let k false alarms through lets about k + 1 through in as many new hours.
        var allowed = Math.Max(0, (falseAlarmsPerHour * patients.Sum(patient => patient.Outcomes[0].Alarms.QuietHours)) - 1);
        int[] counts = [.. Enumerable.Range(0, All.Count).Select(index => patients.Sum(patient => patient.Outcomes[index].Alarms.FalseAlarms))];
        var lowest = Math.Min(Array.FindLastIndex(counts, count => count > allowed) + 1, All.Count - 1);
        var alike = counts.Skip(lowest).TakeWhile(count => count == counts[lowest]).Count();
        return lowest + Math.Min(alike / 2, LargestMargin);
    }
}
