using System.Numerics.Tensors;
using StreamDetect.Signal;

namespace StreamDetect.Training.Discharges;

/// <summary>Chooses the channels of an epoch that carry its label.</summary>
internal static class TaughtChannels
{
    private const int PositiveChannels = 3;
    private const int SharpNegatives = 2;
    private const int OtherNegatives = 2;

    // 23 ms: about the rise of a spike.
    private const int RiseSamples = 6;

    /// <summary>Those that the label names. Otherwise the sharpest, and for a negative also some at random.</summary>
    /// <param name="microvolts">Before z-scoring, which would make a quiet channel look as sharp as the focus.</param>
    public static int[] Choose(EpochLabel label, string[] names, float[][] microvolts, Random random)
    {
        int[] named = [.. Enumerable.Range(0, names.Length).Where(channel => label.Channels.Any(name => Names(name, names[channel])))];
        if (named.Length > 0)
        {
            return named;
        }

        int[] ranked = [.. Enumerable.Range(0, names.Length).OrderByDescending(channel => Sharpness(microvolts[channel]))];
        if (label.IsPositive)
        {
            return [.. ranked.Take(Math.Min(PositiveChannels, (ranked.Length + 1) / 2))];
        }

        random.Shuffle(ranked.AsSpan(Math.Min(SharpNegatives, ranked.Length)));
        return [.. ranked.Take(SharpNegatives + OtherNegatives)];
    }

    private static bool Names(string label, string pair) => pair.Split('-').Append(pair).Contains(ChannelLabel.Parse(label).Name ?? label, StringComparer.OrdinalIgnoreCase);

    // The largest second difference in the middle half, where the mark lies.
    private static float Sharpness(float[] window)
    {
        var bends = new float[window.Length / 2];
        for (int i = 0, at = window.Length / 4; i < bends.Length; i++, at++)
        {
            bends[i] = Math.Abs((2 * window[at]) - window[at - RiseSamples] - window[at + RiseSamples]);
        }

        return TensorPrimitives.Max(bends);
    }
}
