using MathNet.Numerics.Statistics;

namespace StreamDetect.Training.Rocket;

/// <summary>How much an ensemble leans on each channel, as in section 3.4 of the thesis. The shares sum to 1.</summary>
internal static class ChannelRelevance
{
    /// <summary>Each kept feature's importance is split evenly among the channels that it sums.</summary>
    public static double[] Of(DetachedMember detached, int channels)
    {
        var sums = new double[channels];
        foreach (var (feature, importance) in detached.Member.Features.Zip(detached.Importance))
        {
            foreach (var channel in feature.Channels)
            {
                sums[channel] += importance / feature.Channels.Count;
            }
        }

        return Shares(sums);
    }

    public static double[] Of(IEnumerable<DetachedMember> members, int channels)
    {
        double[][] each = [.. members.Select(member => Of(member, channels))];
        return Shares([.. Enumerable.Range(0, channels).Select(channel => each.Select(shares => shares[channel]).Median())]);
    }

    // Members that agree on no channel leave every median at 0.
    private static double[] Shares(double[] values) => values.Sum() is > 0 and var total ? [.. values.Select(value => value / total)] : values;
}
