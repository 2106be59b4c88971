using System.Numerics;

namespace StreamDetect.Training.Evaluation;

/// <summary>How well scores put the positives first. A figure that lacks a class that it needs is NaN.</summary>
internal static class Ranking
{
    /// <summary>The area under the ROC curve. A tie counts as half.</summary>
    public static double Auroc<T>(IReadOnlyList<T> scores, IReadOnlyList<bool> labels)
        where T : INumber<T>
    {
        double positives = labels.Count(label => label);
        return Ranks(scores, labels).Sum(rank => rank.AddedFalse * (rank.Found - (rank.Added / 2.0))) / (positives * (labels.Count - positives));
    }

    /// <summary>The mean, over the positives, of the precision among all that score as high.</summary>
    /// <param name="negativeWeight">How many false detections each one counts as.</param>
    public static double AveragePrecision<T>(IReadOnlyList<T> scores, IReadOnlyList<bool> labels, double negativeWeight = 1)
        where T : INumber<T> =>
        Ranks(scores, labels).Sum(rank => (double)rank.Added * rank.Found / (rank.Found + (rank.False * negativeWeight))) / labels.Count(label => label);

    /// <summary>The lowest score that counts as found when F1 is at its best. Of equals, the highest.</summary>
    public static (T Threshold, double F1) BestF1<T>(IReadOnlyList<T> scores, IReadOnlyList<bool> labels)
        where T : INumber<T>
    {
        var positives = labels.Count(label => label);
        return Ranks(scores, labels).Select(rank => (rank.Score, F1: 2.0 * rank.Found / (positives + rank.Found + rank.False))).MaxBy(rank => rank.F1);
    }

    /// <summary>The counts at each distinct score, and their running sums, from the highest down.</summary>
    public static IEnumerable<(T Score, int Added, int AddedFalse, int Found, int False)> Ranks<T>(IReadOnlyList<T> scores, IReadOnlyList<bool> labels)
    {
        var (found, wrong) = (0, 0);
        foreach (var tie in scores.Zip(labels).GroupBy(pair => pair.First, pair => pair.Second).OrderByDescending(tie => tie.Key))
        {
            var (added, addedFalse) = (tie.Count(label => label), tie.Count(label => !label));
            (found, wrong) = (found + added, wrong + addedFalse);
            yield return (tie.Key, added, addedFalse, found, wrong);
        }
    }
}
