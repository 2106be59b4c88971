namespace StreamDetect.Training.Spikes;

/// <summary>Every negative is as likely as any other, and none comes twice until all have come.</summary>
internal sealed class RandomSampler(int negatives, Random random) : INegativeSampler
{
    public int[] Draw(int count)
    {
        int[] deck = [.. Enumerable.Range(0, negatives)];
        random.Shuffle(deck);
        return [.. Enumerable.Range(0, count).Select(turn => deck[turn % negatives])];
    }
}
