namespace StreamDetect.Training.Spikes;

/// <summary>SEAsam (Wang and Palpanas): sorts the negatives so that like ones are neighbours, and takes them at even steps.</summary>
/// <param name="keys">One <see cref="SaxKey"/> for each negative.</param>
internal sealed class SeaSamSampler(IEnumerable<byte[]> keys, Random random) : INegativeSampler
{
    private readonly int[] order =
        [.. keys.Index().OrderBy(key => key.Item, Comparer<byte[]>.Create((a, b) => a.AsSpan().SequenceCompareTo(b))).Select(key => key.Index)];

    public int[] Draw(int count) => Draw(count, random.NextDouble());

    /// <param name="offset">How far into its step each draw lies: at least 0, and under 1.</param>
    public int[] Draw(int count, double offset) =>
        [.. Enumerable.Range(0, count).Select(step => order[Math.Min((int)((step + offset) * order.Length / count), order.Length - 1)])];
}
