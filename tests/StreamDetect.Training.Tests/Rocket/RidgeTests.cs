using System.Text.Json;
using StreamDetect.Training.Rocket;
using StreamDetect.Training.Torch;
using static TorchSharp.torch;

namespace StreamDetect.Training.Tests;

public class RidgeTests
{
    public RidgeTests() => TorchRuntime.Start(1, 1);

    [Fact]
    public void Scaling_errors_and_coefficients_equal_scikit_learns()
    {
        var oracle = Outside.Oracle("minirocket-ridge");
        Assert.Equal(2, oracle.Items("cases").Length);
        Assert.All(oracle.Items("cases"), expected =>
        {
            var (table, targets) = Read(expected);

            var fit = Ridge.Fit(table.Values, targets);

            Close.Equal(expected.Doubles("mean"), table.Mean, 1e-12);
            Close.Equal(expected.Doubles("scale"), table.Scale, 1e-12);
            Close.Equal(expected.Doubles("loo_mse"), fit.MeanSquaredErrors, 1e-9);
            Assert.Equal(1, fit.Alpha / expected.Double("alpha"), 1e-8);
            Close.Equal([.. expected.Doubles("coefficients"), expected.Double("intercept")], [.. fit.Coefficients, fit.Intercept], 1e-10);
        });
    }

    [Fact]
    public void Detachment_keeps_the_reference_features_at_every_step()
    {
        var oracle = Outside.Oracle("minirocket-sfd");
        var (table, targets) = Read(oracle);
        var validation = oracle.Ints("validation_rows");
        var alpha = Ridge.Fit(table.Values, targets).Alpha;

        var steps = FeatureDetachment.Run(table.Values, targets, [.. Enumerable.Range(0, (int)targets.shape[0]).Select(validation.Contains)], alpha);

        Assert.Equal(1, alpha / oracle.Double("full_alpha"), 1e-8);
        Assert.Equal(oracle.Items("masks").Select(mask => Columns(mask.GetString()!)), steps.Select(step => step.Kept));
        Close.Equal(oracle.Doubles("validation_accuracy"), steps.Select(step => step.ValidationAccuracy), 1e-12);
        Close.Equal(oracle.Doubles("chosen_importance").Where(size => size > 0), steps[oracle.Int("chosen_step") - 1].Importance, 1e-9);
        Assert.Same(steps[oracle.Int("paper_chosen_step")], FeatureDetachment.Choose(steps, FeatureDetachment.PublishedTradeOff));
        Assert.Equal(oracle.Ints("counts_for_9996_features"), FeatureDetachment.Counts(9996));
    }

    [Fact]
    public void The_last_fit_decides_on_unscaled_features_as_the_reference_does()
    {
        var oracle = Outside.Oracle("minirocket-sfd");
        var (table, targets) = Read(oracle);
        var kept = Columns(oracle.Text("final_mask"));

        var (coefficients, intercept, accuracy) = DetachTrainer.Refit(table, targets, kept);

        var decisions = oracle.Doubles("x_new").Chunk(table.Mean.Length).Select(row => intercept + kept.Zip(coefficients, (column, value) => row[column] * value).Sum());
        Close.Equal(oracle.Doubles("final_decision_new"), decisions, 1e-8);
        Assert.Equal(oracle.Double("final_train_accuracy"), accuracy, 1e-12);
    }

    [Fact]
    public void Fits_on_ever_fewer_columns_equal_fresh_fits_on_a_table_of_several_bands_and_blocks()
    {
        using var scope = NewDisposeScope();
        var random = new Random(3);
        var table = ScaledTable.Of(tensor(Enumerable.Range(0, 210 * 600).Select(_ => random.NextDouble()).ToArray()).reshape(210, 600)).Values;
        var targets = tensor(Enumerable.Range(0, 210).Select(row => (row % 2 * 2) - 1.0).ToArray());
        var columns = new ColumnTable(table);
        var shrinking = new ShrinkingRidge(columns, targets, alpha: 5);

        foreach (var every in new[] { 1, 2, 4, 12 })
        {
            int[] kept = [.. Enumerable.Range(0, 600).Where(column => column % every == 0)];
            var narrow = table.index_select(1, tensor(kept, ScalarType.Int64));
            var expected = linalg.solve(narrow.t().matmul(narrow) + (5 * eye(kept.Length, dtype: ScalarType.Float64)), narrow.t().matmul(targets));

            Close.Equal(expected.ToDoubles(), shrinking.KeepAndSolve(kept), 1e-10);
            Close.Equal(narrow.matmul(expected).ToDoubles(), columns.Combine(kept, expected.ToDoubles()), 1e-10);
        }
    }

    private static int[] Columns(string mask) => [.. Enumerable.Range(0, mask.Length).Where(column => mask[column] == '1')];

    private static (ScaledTable Table, Tensor Targets) Read(JsonElement oracle)
    {
        var targets = (tensor(oracle.Doubles("y")) * 2) - 1;
        return (ScaledTable.Of(tensor(oracle.Doubles("x")).reshape(targets.shape[0], -1)), targets);
    }
}
