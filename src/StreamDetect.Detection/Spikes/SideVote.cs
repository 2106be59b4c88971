using StreamDetect.Signal;

namespace StreamDetect.Detection;

/// <summary>Weighs the channels that show a spike. A side wins with twice the weight of all the other channels.</summary>
internal sealed class SideVote(IReadOnlyList<string> channels, double threshold)
{
    private const double WinningShare = 2.0 / 3;

    private readonly Side[] sides = [.. channels.Select(channel => ChannelLabel.Parse(channel).Side ?? Side.Both)];

    // Channels that fall just short count too, or a generalised discharge would go to whichever side scraped over the threshold.
    private readonly double floor = LogOdds.Of(threshold / 2);

    /// <param name="scores">One for each of <paramref name="rowChannels"/>.</param>
    /// <param name="rowChannels">Empty for a model that scores its channels together, which can only show where they all lie.</param>
    public Side Decide(ReadOnlySpan<float> scores, ReadOnlySpan<int> rowChannels)
    {
        if (rowChannels.IsEmpty)
        {
            return sides.Distinct().ToArray() is [var only] ? only : Side.Both;
        }

        double left = 0, right = 0, all = 0;
        for (var row = 0; row < rowChannels.Length; row++)
        {
            var (side, weight) = (sides[rowChannels[row]], Math.Max(0, LogOdds.Of(scores[row]) - floor));
            left += side == Side.Left ? weight : 0;
            right += side == Side.Right ? weight : 0;
            all += weight;
        }

        return left > WinningShare * all ? Side.Left : right > WinningShare * all ? Side.Right : Side.Both;
    }
}
