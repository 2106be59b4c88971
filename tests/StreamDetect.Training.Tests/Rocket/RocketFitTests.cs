using StreamDetect.Training.Rocket;

namespace StreamDetect.Training.Tests;

public class RocketFitTests
{
    [Fact]
    public void Dilations_equal_the_authors()
    {
        var plans = Outside.Oracle("minirocket-dilations").Items("plans");

        Assert.NotEmpty(plans);
        Assert.All(plans, plan => Assert.Equal(
            plan.Ints("dilations").Zip(plan.Ints("features_per_dilation")),
            DilationPlan.For(plan.Int("length"), plan.Int("requested_features"))));
    }

    [Theory]
    [InlineData("minirocket-univariate")]
    [InlineData("minirocket-multivariate")]
    [InlineData("minirocket-19x1280")]
    public void Biases_equal_the_authors_given_their_draws(string name)
    {
        var oracle = Outside.Oracle(name);
        var channels = oracle.Int("channels");
        var draws = oracle.Items("channel_combinations")
            .Zip(oracle.Ints("bias_examples"), (set, example) => new KernelDraw([.. set.EnumerateArray().Select(channel => channel.GetInt32())], example))
            .ToArray();

        var features = RocketFit.Fit([.. oracle.Floats("input").Chunk(channels * oracle.Int("length"))], channels, oracle.Int("requested_features"), pair => draws[pair]);

        Close.Equal(oracle.Floats("biases"), features.Select(feature => feature.Bias), 1e-3);
    }

    [Fact]
    public void Each_kernel_sums_one_to_nine_distinct_channels()
    {
        var features = RocketFit.Fit([new float[19 * 64]], 19, 2000, new Random(1));

        Assert.Equal(Enumerable.Range(1, 9), features.Select(feature => feature.Channels.Distinct().Count()).Distinct().Order());
    }
}
