using StreamDetect.Training.Evaluation;

namespace StreamDetect.Training.Intracranial;

/// <summary>The paper's figures for one task. A figure that lacks a class that it needs is NaN.</summary>
internal sealed record ClipMetrics(double Auc, double Accuracy, double Sensitivity, double Specificity, double F1)
{
    public static ClipMetrics Of(IReadOnlyList<JudgedClip> clips)
    {
        double positives = clips.Count(clip => clip.IsPositive), found = clips.Count(clip => clip.IsPositive && clip.IsCalled);
        double negatives = clips.Count - positives, wrong = clips.Count(clip => !clip.IsPositive && clip.IsCalled);
        return new ClipMetrics(
            Ranking.Auroc<float>([.. clips.Select(clip => clip.Score)], [.. clips.Select(clip => clip.IsPositive)]),
            (found + negatives - wrong) / clips.Count,
            found / positives,
            (negatives - wrong) / negatives,
            2 * found / (positives + found + wrong));
    }
}
