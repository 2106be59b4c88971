using CsCheck;

namespace StreamDetect.Detection.Tests;

public class RocketTransformTests
{
    [Theory]
    [InlineData("minirocket-univariate")]
    [InlineData("minirocket-multivariate")]
    [InlineData("minirocket-19x1280")]
    public void Counts_equal_the_authors_at_every_vector_width(string name)
    {
        var oracle = Outside.Oracle(name);
        int channels = oracle.Int("channels"), length = oracle.Int("length");
        var combinations = oracle.Items("channel_combinations").Select(set => set.EnumerateArray().Select(channel => channel.GetInt32()).ToArray()).ToArray();
        var shapes =
            from dilation in oracle.Ints("dilations").Zip(oracle.Ints("features_per_dilation")).Index()
            from kernel in Enumerable.Range(0, 84)
            from bias in Enumerable.Range(0, dilation.Item.Second)
            select new RocketFeature(dilation.Item.First, kernel, combinations[(84 * dilation.Index) + kernel], (dilation.Index + kernel) % 2 == 0, 0);
        var features = shapes.Zip(oracle.Floats("biases"), (shape, bias) => shape with { Bias = bias }).ToArray();
        var transform = new RocketTransform(features, channels, length);

        Assert.All([512, 256, 128], bits => Assert.Equal(
            oracle.Ints("counts"),
            oracle.Floats("input").Chunk(channels * length).SelectMany(window =>
                Run(transform, window, bits).Zip(features, (share, feature) => (int)Math.Round(share * (length - (2 * feature.Margin())))))));
    }

    [Fact]
    public void Any_features_on_any_length_equal_the_definition() =>
        Gen.Select(Gen.Int[9, 90], Gen.Int[1, 4], Gen.Int).Seeded().Sample(
            (length, channels, seed) =>
            {
                var random = new Random(seed);
                float[] window = [.. Enumerable.Range(0, channels * length).Select(_ => (float)random.Next(-20, 20))];
                RocketFeature[] features =
                [
                    .. Enumerable.Range(0, 40).Select(_ => new RocketFeature(
                        random.Next(1, ((length - 1) / 8) + 1),
                        random.Next(4) * 27,
                        [.. Enumerable.Range(0, channels).OrderBy(_ => random.Next()).Take(random.Next(1, channels + 1))],
                        random.Next(2) == 0,
                        random.Next(-40, 40))),
                ];
                var transform = new RocketTransform(features, channels, length);

                Assert.All([512, 256, 128], bits => Assert.Equal(features.Select(feature => ByDefinition(feature, window, length)), Run(transform, window, bits)));
            },
            iter: 60);

    [Fact]
    public void Features_that_share_channels_taps_and_convolutions_equal_the_definition() =>
        Gen.Select(Gen.Int[17, 60], Gen.Int[1, 30], Gen.Int).Seeded().Sample(
            (length, channels, seed) =>
            {
                var random = new Random(seed);
                float[] window = [.. Enumerable.Range(0, channels * length).Select(_ => (float)random.Next(-5, 5))];
                RocketFeature[] features =
                [
                    .. from set in Enumerable.Range(0, 8)
                       let summed = Enumerable.Range(0, channels).Where(channel => channel == 0 || random.Next(4) > 0).ToArray()
                       from kernel in Enumerable.Range(0, random.Next(1, 4))
                       let shape = new RocketFeature(random.Next(1, 3), random.Next(84), summed, random.Next(2) == 0, 0)
                       from bias in Enumerable.Range(0, random.Next(1, 10))
                       select shape with { Bias = random.Next(-30, 30) },
                ];
                random.Shuffle(features);
                var transform = new RocketTransform(features, channels, length);
                float[] expected = [.. features.Select(feature => ByDefinition(feature, window, length))];

                Assert.All([512, 256, 128], bits => Assert.Equal(expected, Run(transform, window, bits)));
            },
            iter: 8);

    [Theory]
    [InlineData(13, 0, 0)]
    [InlineData(0, 0, 0)]
    [InlineData(1, 84, 0)]
    [InlineData(1, 0, 2)]
    public void A_feature_that_would_read_outside_the_window_is_refused(int dilation, int kernel, int channel) =>
        Assert.Throws<ArgumentException>(() => new RocketTransform([new RocketFeature(dilation, kernel, [channel], true, 0)], channels: 2, length: 100));

    private static float[] Run(RocketTransform transform, float[] window, int bits)
    {
        var shares = new float[transform.FeatureCount];
        transform.Transform(window, shares, bits);
        return shares;
    }

    private static float ByDefinition(RocketFeature feature, float[] window, int length)
    {
        var positions = Enumerable.Range(feature.Margin(), length - (2 * feature.Margin())).ToArray();
        return (float)positions.Count(at => Enumerable.Range(0, 9).Sum(tap => RocketKernels.Weight(feature.Kernel, tap) * Sum(at + ((tap - 4) * feature.Dilation))) > feature.Bias)
            / positions.Length;

        float Sum(int at) => at < 0 || at >= length ? 0 : feature.Channels.Sum(channel => window[(channel * length) + at]);
    }
}
