namespace StreamDetect.Training.Spikes;

/// <summary>A network's logits on examples that it was not trained on.</summary>
/// <param name="Threshold">The logit above which an example counts as found. Null takes the best there is, for a threshold that is chosen later.</param>
internal sealed record Validation(float[] Logits, bool[] Labels, float? Threshold)
{
    /// <param name="negativeWeight">How many false detections each one counts as.</param>
    public double FBeta(double beta, double negativeWeight = 1)
    {
        var weightedMarks = beta * beta * Labels.Count(label => label);
        var scores = Ranks().Where(rank => !(rank.Logit <= Threshold))
            .Select(rank => (1 + (beta * beta)) * rank.Found / (weightedMarks + rank.Found + (rank.False * negativeWeight)));
        return Threshold is null ? scores.Max() : scores.LastOrDefault();
    }

    /// <summary>The mean, over the discharges, of the precision among all that score as high.</summary>
    public double AveragePrecision(double negativeWeight = 1) =>
        Ranks().Sum(rank => (double)rank.Added * rank.Found / (rank.Found + (rank.False * negativeWeight))) / Labels.Count(label => label);

    // Running counts at each distinct logit, from the highest down.
    private IEnumerable<(float Logit, int Added, int Found, int False)> Ranks()
    {
        var (found, wrong) = (0, 0);
        foreach (var tie in Logits.Zip(Labels).GroupBy(pair => pair.First, pair => pair.Second).OrderByDescending(tie => tie.Key))
        {
            var added = tie.Count(label => label);
            (found, wrong) = (found + added, wrong + tie.Count() - added);
            yield return (tie.Key, added, found, wrong);
        }
    }
}
