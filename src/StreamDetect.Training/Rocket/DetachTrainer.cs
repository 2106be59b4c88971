using StreamDetect.Detection;
using TorchSharp;
using static TorchSharp.torch;

namespace StreamDetect.Training.Rocket;

/// <param name="Samples">[channels, samples].</param>
/// <param name="IsPositive">Its class.</param>
/// <param name="Group">Examples of one group are never on both sides of a split: neighbouring epochs would leak.</param>
internal sealed record RocketExample(float[] Samples, bool IsPositive, string Group);

/// <param name="Member">Its weight is its training accuracy.</param>
/// <param name="Importance">For each of its features, from detachment.</param>
internal sealed record DetachedMember(RocketMember Member, double[] Importance);

/// <summary>Trains one Detach-MiniROCKET classifier: transform, detach, refit.</summary>
internal static class DetachTrainer
{
    private const double ValidationShare = 0.33;

    public static DetachedMember Train(IReadOnlyList<RocketExample> examples, int channels, int requestedFeatures, double tradeOff, Random random)
    {
        using var scope = NewDisposeScope();
        float[][] windows = [.. examples.Select(example => example.Samples)];
        var features = RocketFit.Fit(windows, channels, requestedFeatures, random);
        var table = ScaledTable.Of(tensor(RocketFit.Transform(features, windows, channels), [windows.Length, features.Length]).to_type(ScalarType.Float64));
        var targets = tensor(examples.Select(example => example.IsPositive ? 1.0 : -1.0).ToArray());
        var steps = FeatureDetachment.Run(table.Values, targets, ChooseValidation(examples, random), Ridge.Fit(table.Values, targets).Alpha);
        var chosen = FeatureDetachment.Choose(steps, tradeOff);
        var (coefficients, intercept, accuracy) = Refit(table, targets, chosen.Kept);
        var member = new RocketMember([.. chosen.Kept.Select(column => features[column])], [.. coefficients.Select(value => (float)value)], (float)intercept, (float)accuracy);
        return new DetachedMember(member, chosen.Importance);
    }

    /// <summary>The last fit, on all rows. Its coefficients apply to the features as they come, without the scaler.</summary>
    public static (double[] Coefficients, double Intercept, double Accuracy) Refit(ScaledTable table, Tensor targets, int[] kept)
    {
        using var scope = NewDisposeScope();
        var narrow = table.Values.index_select(1, tensor(kept, ScalarType.Int64));
        var fit = Ridge.Fit(narrow, targets);
        var isRight = (narrow.matmul(tensor(fit.Coefficients)) + fit.Intercept > 0).eq(targets > 0);
        double[] coefficients = [.. kept.Zip(fit.Coefficients, (column, value) => value / table.Scale[column])];
        var intercept = fit.Intercept - kept.Zip(coefficients, (column, value) => value * table.Mean[column]).Sum();
        return (coefficients, intercept, isRight.to_type(ScalarType.Float64).mean().item<double>());
    }

    /// <summary>About a third of each class, in whole groups. A class that lies in one group is split by example.</summary>
    private static bool[] ChooseValidation(IReadOnlyList<RocketExample> examples, Random random)
    {
        var held = new HashSet<string>();
        var decided = new HashSet<string>();
        var byExample = new HashSet<RocketExample>();
        foreach (var ofClass in examples.GroupBy(example => example.IsPositive).OrderByDescending(ofClass => ofClass.Key))
        {
            var groups = ofClass.CountBy(example => example.Group).ToArray();
            random.Shuffle(groups);
            var wanted = ofClass.Count() * ValidationShare;
            var taken = groups.Where(group => held.Contains(group.Key)).Sum(group => group.Value);
            foreach (var (group, count) in groups.Where(group => decided.Add(group.Key)))
            {
                if (taken + count < ofClass.Count() && (taken == 0 || taken + (count / 2.0) < wanted))
                {
                    held.Add(group);
                    taken += count;
                }
            }

            byExample.UnionWith(taken == 0 ? ofClass.Skip((int)(ofClass.Count() - wanted)) : []);
        }

        return [.. examples.Select(example => held.Contains(example.Group) || byExample.Contains(example))];
    }
}
