namespace StreamDetect.Detection.Scoring;

/// <summary>Detections against a reference. A ratio with nothing below the line is null.</summary>
/// <param name="References">The reference's events, or its seconds in sample scoring.</param>
/// <param name="TruePositives">The references that were detected.</param>
/// <param name="FalsePositives">The detections that match no reference.</param>
/// <param name="Seconds">How much recording was scored.</param>
public readonly record struct Tally(long References, long TruePositives, long FalsePositives, double Seconds)
{
    public double? Sensitivity => Ratio(TruePositives, References);

    public double? Precision => Ratio(TruePositives, TruePositives + FalsePositives);

    public double? F1 => Ratio(2 * TruePositives, TruePositives + FalsePositives + References);

    public double? FalseAlarmsPer24h => Ratio(86400.0 * FalsePositives, Seconds);

    public static Tally Sum(IEnumerable<Tally> tallies) => tallies.Aggregate(default(Tally), (sum, next) => new Tally(
        sum.References + next.References, sum.TruePositives + next.TruePositives, sum.FalsePositives + next.FalsePositives, sum.Seconds + next.Seconds));

    private static double? Ratio(double above, double below) => below == 0 ? null : above / below;
}
