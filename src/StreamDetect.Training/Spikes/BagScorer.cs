using static TorchSharp.torch;

namespace StreamDetect.Training.Spikes;

/// <summary>A bag's logit: the mean over its strongest channels, at the counted step where that mean is highest.</summary>
internal static class BagScorer
{
    private const int Length = SpikeSettings.WindowSamples;
    private const int Pooled = SpikeSettings.PooledChannels;

    public static Tensor Windows(IEnumerable<Bag> bags) => cat([.. bags.Select(bag => tensor(bag.Samples, [bag.Channels, 1, 1, Length]))]);

    public static float[] Logits(ScNetwork network, IEnumerable<Bag> bags) => [.. FindPeaks(network, bags).Select(peak => peak.Logit)];

    /// <summary>Only the strongest channels get a gradient, so the others are run without one.</summary>
    public static Tensor LogitsWithGradient(ScNetwork network, Bag[] bags, double dropoutRate)
    {
        var steps = network.Shape.Steps;
        var windows = new float[bags.Length * Pooled * Length];
        var shares = new float[bags.Length * Pooled * steps];
        foreach (var (index, peak) in FindPeaks(network, bags).Index())
        {
            foreach (var (rank, channel) in peak.Channels.Index())
            {
                var row = (index * Pooled) + rank;
                bags[index].Samples.AsSpan(channel * Length, Length).CopyTo(windows.AsSpan(row * Length));
                shares[(row * steps) + peak.Step] = 1f / peak.Channels.Length;
            }
        }

        var logits = network.StepLogits(tensor(windows, [bags.Length * Pooled, 1, 1, Length]), dropoutRate);
        return (logits.reshape(bags.Length, -1) * tensor(shares, [bags.Length, Pooled * steps])).sum(1);
    }

    // A few bags at a time stay in the processor's cache.
    private static IEnumerable<Peak> FindPeaks(ScNetwork network, IEnumerable<Bag> bags) => bags.Chunk(8).SelectMany(chunk => FindPeaksAtOnce(network, chunk));

    private static List<Peak> FindPeaksAtOnce(ScNetwork network, Bag[] bags)
    {
        using var scope = NewDisposeScope();
        using var frozen = no_grad();
        var logits = network.StepLogits(Windows(bags)).split([.. bags.Select(bag => (long)bag.Channels)]);
        return [.. bags.Zip(logits, (bag, own) =>
        {
            var (strongest, channels) = own.topk(Math.Min(Pooled, bag.Channels), dim: 0);
            var pooled = strongest.mean([0]).data<float>().ToArray();
            var step = Enumerable.Range(0, pooled.Length).Where(step => bag.CountedSteps[step]).MaxBy(step => pooled[step]);
            return new Peak(pooled[step], step, [.. channels.select(1, step).contiguous().data<long>().Select(channel => (int)channel)]);
        })];
    }

    private sealed record Peak(float Logit, int Step, int[] Channels);
}
