using CsCheck;
using StreamDetect.Training.Spikes;

namespace StreamDetect.Training.Tests.Spikes;

public sealed class SamplerTests
{
    [Fact]
    public void SeaSam_has_the_oracles_symbols_keys_order_and_draws() => Assert.All(Outside.Oracle("wang-seasam").Items("cases"), item =>
    {
        var key = new SaxKey(item.Int("segments"), item.Int("bits"));
        var (count, channels, samples) = (item.Items("windows").Length, item.Items("windows")[0].GetArrayLength(), item.Doubles("windows"));
        var windows = samples.Chunk(samples.Length / count).ToArray();
        var keys = windows.Select(window => key.Of(window, channels)).ToArray();
        var sampler = new SeaSamSampler(keys, new Random(1));
        var bits = channels * item.Int("segments") * item.Int("bits");

        Assert.Equal(item.Ints("symbols"), windows.SelectMany(window => key.Symbols(window, channels)));
        Assert.Equal(item.Items("keys").Select(text => text.GetString()), keys.Select(bytes => string.Concat(bytes.Select(value => $"{value:b8}"))[..bits]));
        Assert.Equal(item.Ints("order"), sampler.Draw(count, 0));
        Assert.All(item.Items("samples"), draw => Assert.Equal(draw.Ints("indices"), sampler.Draw(draw.Int("m"), draw.Double("u"))));
    });

    [Fact]
    public void No_negative_comes_twice_until_all_have_come() => Gen.Select(Gen.Int[1, 60], Gen.Int[1, 120], Gen.Int).Seeded().Sample((negatives, count, seed) =>
    {
        var random = new Random(seed);
        INegativeSampler[] samplers = [new RandomSampler(negatives, random), new SeaSamSampler(Enumerable.Range(0, negatives).Select(_ => (byte[])[(byte)random.Next(4)]), random)];
        return samplers.Select(sampler => sampler.Draw(count)).All(drawn => drawn.Length == count && drawn.Distinct().Count() == Math.Min(count, negatives));
    });

    [Fact]
    public void Each_epoch_draws_anew() => Assert.All(
        (INegativeSampler[])[new RandomSampler(200, new Random(1)), new SeaSamSampler(Enumerable.Range(0, 200).Select(index => (byte[])[(byte)index]), new Random(1))],
        sampler => Assert.NotEqual(sampler.Draw(5), sampler.Draw(5)));

    [Fact]
    public void The_hard_sampler_returns_to_the_highest_scores()
    {
        var sampler = new HardSampler(Enumerable.Repeat("ward", 1000), new Random(1));
        foreach (var index in Enumerable.Range(0, 100))
        {
            sampler.Remember(new ScoredNegative(index, Logit: index));
        }

        Assert.Equal([99, 98, 97], sampler.Draw(10)[..3]);
    }
}
