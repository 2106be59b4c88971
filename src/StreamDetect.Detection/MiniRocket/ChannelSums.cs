namespace StreamDetect.Detection;

/// <summary>Shortens many sums of channels, by adding up just once the few neighbouring channels that several of them have in common.</summary>
/// <param name="Partial">The channels of each partial sum. Their rows are numbered on from the channels'.</param>
/// <param name="Rows">For each set of channels, the rows that add up to it.</param>
internal sealed record ChannelSums(int[][] Partial, int[][] Rows)
{
    // Four give 19 channels at most 48 partial sums, which fit in the second-level cache beside them.
    private const int Neighbours = 4;
    private const int LeastUses = 4;

    public static ChannelSums For(IReadOnlyList<IReadOnlyList<int>> sets, int channels)
    {
        int[][][] parts = [.. sets.Select(set => set.GroupBy(channel => channel / Neighbours).Select(part => part.ToArray()).ToArray())];
        int[][] partial = [.. parts.SelectMany(set => set).Where(part => part.Length > 1).GroupBy(Key).Where(uses => uses.Count() >= LeastUses).Select(uses => uses.First())];
        var rowOf = partial.Index().ToDictionary(part => Key(part.Item), part => channels + part.Index);
        return new ChannelSums(partial, [.. parts.Select(set => set.SelectMany(part => rowOf.TryGetValue(Key(part), out var row) ? [row] : part).ToArray())]);
    }

    private static string Key(int[] channels) => string.Join(',', channels);
}
