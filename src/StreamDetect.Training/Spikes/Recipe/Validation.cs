using StreamDetect.Training.Evaluation;

namespace StreamDetect.Training.Spikes;

/// <summary>A network's logits on examples that it was not trained on.</summary>
/// <param name="Threshold">The logit above which an example counts as found. Null takes the best there is, for a threshold that is chosen later.</param>
internal sealed record Validation(float[] Logits, bool[] Labels, float? Threshold)
{
    /// <param name="negativeWeight">How many false detections each one counts as.</param>
    public double FBeta(double beta, double negativeWeight = 1)
    {
        var weightedMarks = beta * beta * Labels.Count(label => label);
        var scores = Ranking.Ranks(Logits, Labels).Where(rank => !(rank.Score <= Threshold))
            .Select(rank => (1 + (beta * beta)) * rank.Found / (weightedMarks + rank.Found + (rank.False * negativeWeight)));
        return Threshold is null ? scores.Max() : scores.LastOrDefault();
    }

    public double AveragePrecision(double negativeWeight = 1) => Ranking.AveragePrecision(Logits, Labels, negativeWeight);
}
