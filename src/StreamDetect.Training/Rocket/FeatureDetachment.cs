using StreamDetect.Training.Torch;
using TorchSharp;
using static TorchSharp.torch;

namespace StreamDetect.Training.Rocket;

/// <param name="Kept">The columns of this step, ascending.</param>
/// <param name="Importance">For each, the size of its coefficient in this step's fit.</param>
/// <param name="ValidationAccuracy">Of a refit on these columns.</param>
internal sealed record DetachmentStep(int[] Kept, double[] Importance, double ValidationAccuracy);

/// <summary>Sequential Feature Detachment: drop the 5% of features with the smallest coefficients, refit, and repeat.</summary>
internal static class FeatureDetachment
{
    public const double PublishedTradeOff = 0.1;
    private const double KeptShare = 0.95;
    private const int MostSteps = 150;

    public static int[] Counts(int features) =>
        [.. Enumerable.Range(0, MostSteps).Select(step => (int)(features * Math.Pow(KeptShare, step))).Where(count => count > 0).Distinct()];

    /// <summary>Equation 3.2 of the thesis: the first step of best accuracy plus reward for the share detached.</summary>
    public static DetachmentStep Choose(IReadOnlyList<DetachmentStep> steps, double tradeOff) =>
        steps.MaxBy(step => step.ValidationAccuracy + (tradeOff * (1 - ((double)step.Kept.Length / steps[0].Kept.Length))))!;

    /// <param name="table">Scaled, [rows, columns].</param>
    /// <param name="targets">-1 or 1.</param>
    /// <param name="isValidation">The rows that only measure accuracy.</param>
    /// <param name="alpha">The penalty at every step.</param>
    public static List<DetachmentStep> Run(Tensor table, Tensor targets, bool[] isValidation, double alpha)
    {
        using var scope = NewDisposeScope();
        Tensor validationRows = tensor(isValidation), trainingRows = validationRows.logical_not();
        Tensor training = table[trainingRows], trainingTargets = targets[trainingRows];
        var columnMeans = training.mean([0]);
        var intercept = trainingTargets.mean().item<double>();
        var refit = new ShrinkingRidge(new ColumnTable(training.sub_(columnMeans)), trainingTargets - intercept, alpha);
        training.Dispose();
        var validation = new ColumnTable(table[validationRows].sub_(columnMeans));
        var validationTargets = targets[validationRows].ToDoubles();

        var steps = new List<DetachmentStep>();
        int[] kept = [.. Enumerable.Range(0, (int)table.shape[1])];
        var importance = new double[kept.Length];
        foreach (var count in Counts(kept.Length))
        {
            kept = [.. kept.Zip(importance).OrderByDescending(column => column.Second).Take(count).Select(column => column.First).Order()];
            var coefficients = refit.KeepAndSolve(kept);
            importance = Array.ConvertAll(coefficients, Math.Abs);
            var right = validation.Combine(kept, coefficients).Zip(validationTargets).Count(row => (row.First + intercept > 0) == (row.Second > 0));
            steps.Add(new DetachmentStep(kept, importance, (double)right / validationTargets.Length));
        }

        return steps;
    }
}
