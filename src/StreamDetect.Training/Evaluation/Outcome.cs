using StreamDetect.Detection.Scoring;

namespace StreamDetect.Training.Evaluation;

/// <summary>What a model did at one threshold, counted in four ways. Outcomes add up over recordings and patients.</summary>
/// <param name="Alarms">As a ward would feel them.</param>
/// <param name="Event">SzCORE's events, in benchmark mode.</param>
/// <param name="Sample">SzCORE's seconds, in benchmark mode.</param>
/// <param name="Epochs">Windows that do not overlap, wholly inside or wholly outside a seizure.</param>
internal sealed record Outcome(AlarmTally Alarms, Tally Event, Tally Sample, EpochCounts Epochs)
{
    public static Outcome Sum(IEnumerable<Outcome> outcomes)
    {
        var all = outcomes.ToArray();
        return new(
            AlarmTally.Sum(all.Select(one => one.Alarms)),
            Tally.Sum(all.Select(one => one.Event)),
            Tally.Sum(all.Select(one => one.Sample)),
            new EpochCounts(
                all.Sum(one => one.Epochs.TruePositives),
                all.Sum(one => one.Epochs.FalsePositives),
                all.Sum(one => one.Epochs.FalseNegatives),
                all.Sum(one => one.Epochs.TrueNegatives)));
    }
}

internal readonly record struct EpochCounts(int TruePositives, int FalsePositives, int FalseNegatives, int TrueNegatives)
{
    public double? Accuracy => Ratio(TruePositives + TrueNegatives, TruePositives + FalsePositives + FalseNegatives + TrueNegatives);

    public double? Sensitivity => Ratio(TruePositives, TruePositives + FalseNegatives);

    public double? Precision => Ratio(TruePositives, TruePositives + FalsePositives);

    public double? F1 => Ratio(2 * TruePositives, (2 * TruePositives) + FalsePositives + FalseNegatives);

    private static double? Ratio(int above, int below) => below == 0 ? null : (double)above / below;
}
