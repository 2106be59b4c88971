using StreamDetect.Training.Torch;
using static TorchSharp.torch;

namespace StreamDetect.Training.Classifiers;

/// <summary>
/// The surrogate of average precision of Qi and others, "Stochastic Optimization of Areas Under Precision-Recall Curves with Provable Convergence".
/// Only its gradient means anything: its value does not track progress.
/// </summary>
internal sealed class ApLoss(int examples, double margin = 1, double gamma = 0.9)
{
    /// <summary>For each positive, a moving mean of how far all examples outrank it.</summary>
    public double[] OutrankedByAll { get; } = new double[examples];

    /// <summary>The part of that which is due to positives.</summary>
    public double[] OutrankedByPositives { get; } = new double[examples];

    /// <param name="labels">At least one is true.</param>
    /// <param name="indices">Each example's place in the training set.</param>
    public Tensor Of(Tensor logits, bool[] labels, int[] indices)
    {
        long[] rows = [.. Enumerable.Range(0, labels.Length).Where(row => labels[row]).Select(row => (long)row)];
        var scores = logits.to_type(ScalarType.Float64).sigmoid();
        var isPositive = tensor(labels).to_type(ScalarType.Float64);
        var hinge = (scores.unsqueeze(0) - scores.index_select(0, tensor(rows)).unsqueeze(1) + margin).relu().square();
        var all = Update(OutrankedByAll, hinge);
        var positives = Update(OutrankedByPositives, hinge * isPositive);
        return (hinge * (positives - (all * isPositive)) / all.square()).mean();

        Tensor Update(double[] means, Tensor pairs)
        {
            double[] updated = [.. rows.Zip(pairs.detach().mean([1]).ToDoubles(), (row, now) => means[indices[row]] = double.Lerp(means[indices[row]], now, gamma))];
            return tensor(updated).unsqueeze(1);
        }
    }
}
