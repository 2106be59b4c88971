namespace StreamDetect.Training.Evaluation;

/// <summary>The most seizures that any one threshold finds with this many false alarms or fewer.</summary>
internal sealed record TradeOffStep(int FalseAlarms, int Found);

/// <summary>From this count of false alarms to the next step of either curve, the baseline finds more.</summary>
internal sealed record Shortfall(int FalseAlarms, int Found, int BaselineFound);

/// <summary>Whether a method finds at least as many seizures as the baseline, at each count of false alarms.</summary>
internal sealed record Comparison(bool AtLeastAsManyUpTo2AnHour, bool AtLeastAsManyAtEveryCount, IReadOnlyList<Shortfall> Shortfalls);

/// <summary>Seizures found against false alarms. Its thresholds are picked with hindsight, so it compares methods and promises nothing.</summary>
internal static class TradeOff
{
    /// <summary>The counts at which more is found, ascending from 0.</summary>
    public static List<TradeOffStep> Curve(IReadOnlyCollection<PatientSweep> patients)
    {
        var points = Enumerable.Range(0, Thresholds.All.Count)
            .Select(index => new TradeOffStep(patients.Sum(patient => patient.Outcomes[index].Alarms.FalseAlarms), patients.Sum(patient => patient.Outcomes[index].Alarms.Found)))
            .Append(new TradeOffStep(0, 0));
        var steps = new List<TradeOffStep>();
        foreach (var point in points.OrderBy(point => point.FalseAlarms).ThenByDescending(point => point.Found))
        {
            if (steps.Count == 0 || point.Found > steps[^1].Found)
            {
                steps.Add(point);
            }
        }

        return steps;
    }

    public static int FoundWithin(IEnumerable<TradeOffStep> curve, double falseAlarms) => curve.Last(step => step.FalseAlarms <= falseAlarms).Found;

    public static Comparison Compare(IReadOnlyList<TradeOffStep> curve, IReadOnlyList<TradeOffStep> baseline, double quietHours)
    {
        Shortfall[] shortfalls =
        [
            .. curve.Concat(baseline).Select(step => step.FalseAlarms).Distinct().Order()
                .Select(count => new Shortfall(count, FoundWithin(curve, count), FoundWithin(baseline, count)))
                .Where(at => at.Found < at.BaselineFound),
        ];
        return new Comparison(shortfalls.All(at => at.FalseAlarms > 2 * quietHours), shortfalls.Length == 0, shortfalls);
    }
}
