namespace StreamDetect.Detection;

/// <summary>Orders a list of features into passes that share as much as they can.</summary>
/// <param name="PartialSums">The channels of each row that follows the channels' own.</param>
/// <param name="Passes">By the rows that they sum, so that those which one sum read are still in the nearest cache for the next.</param>
/// <param name="Rows">Those of each sum in turn.</param>
/// <param name="Features">For each bias in turn, its place in the list, and how many positions count.</param>
internal sealed record RocketPlan(int[][] PartialSums, RocketPass[] Passes, int[] Rows, (int Place, float Positions)[] Features)
{
    // Summing the taps costs a little more than one pass without the sums, and halves each pass that follows.
    private const int LeastPassesForTapSums = 3;

    public static RocketPlan For(IReadOnlyList<RocketFeature> features, int channels, int length)
    {
        List<RocketPass> passes = [];
        List<int> rows = [];
        List<(int, float)> order = [];
        var sets = Enumerable.Range(0, features.Count).GroupBy(place => string.Join(',', features[place].Channels)).ToArray();
        var sums = ChannelSums.For([.. sets.Select(set => features[set.First()].Channels)], channels);
        foreach (var (ofChannels, summed) in sets.Zip(sums.Rows).OrderBy(set => string.Join(',', set.Second), StringComparer.Ordinal))
        {
            rows.AddRange(summed);
            var newRows = summed.Length;
            foreach (var ofDilation in ofChannels.GroupBy(place => features[place].Dilation))
            {
                // Like passes follow each other, so that the processor predicts their branches.
                int[][] sweeps =
                [
                    .. ofDilation.GroupBy(place => (2 * features[place].Kernel) + (features[place].Padded ? 1 : 0))
                        .SelectMany(places => places.Chunk(RocketPass.MostBiases))
                        .OrderBy(places => (2 * places.Length) + (features[places[0]].Padded ? 1 : 0)),
                ];
                foreach (var places in sweeps)
                {
                    var pass = Pass(features, places, length, usesTapSums: sweeps.Length >= LeastPassesForTapSums);
                    passes.Add(pass with { NewRows = newRows, NewTapSums = pass.UsesTapSums && places == sweeps[0] ? ofDilation.Key : 0 });
                    order.AddRange(places.Select(place => (place, (float)pass.Positions)));
                    newRows = 0;
                }
            }
        }

        return new RocketPlan(sums.Partial, [.. passes], [.. rows], [.. order]);
    }

    private static RocketPass Pass(IReadOnlyList<RocketFeature> features, int[] places, int length, bool usesTapSums)
    {
        var shape = features[places[0]];
        var pass = new RocketPass { BiasCount = places.Length, Margin = shape.Margin(), Positions = length - (2 * shape.Margin()), UsesTapSums = usesTapSums };
        for (var tap = 0; tap < RocketKernels.Taps; tap++)
        {
            pass.Starts[tap] = pass.Margin + ((RocketKernels.HeavyTapsFirst[shape.Kernel][tap] - RocketKernels.Reach) * shape.Dilation);
        }

        for (var bias = 0; bias < places.Length; bias++)
        {
            pass.Biases[bias] = features[places[bias]].Bias / 2;
        }

        return pass;
    }
}
