namespace StreamDetect.Training.Spikes;

/// <summary>Draws partly the negatives that last scored highest, and the rest at random.</summary>
/// <param name="datasetNames">One for each negative.</param>
internal sealed class HardSampler(IEnumerable<string> datasetNames, Random random) : INegativeSampler
{
    private const double HardShare = 0.3;

    private readonly int[][] datasets = [.. datasetNames.Index().GroupBy(entry => entry.Item, entry => entry.Index, (_, group) => group.ToArray())];
    private readonly OrderedDictionary<int, float> lastLogits = [];

    public IEnumerable<ScoredNegative> Memory => lastLogits.Select(pair => new ScoredNegative(pair.Key, pair.Value));

    public void Remember(ScoredNegative negative) => lastLogits[negative.Index] = negative.Logit;

    public int[] Draw(int count)
    {
        var hard = lastLogits.OrderByDescending(pair => pair.Value).Take((int)(count * HardShare)).Select(pair => pair.Key).ToList();
        return [.. hard, .. DrawAtRandom(count - hard.Count)];
    }

    // A set counts by the fourth root of its size. Otherwise hours of healthy EEG would drown minutes of sick EEG without spikes.
    private IEnumerable<int> DrawAtRandom(int count)
    {
        var tickets = datasets.SelectMany(dataset => Enumerable.Repeat(dataset, (int)(10 * Math.Pow(dataset.Length, 0.25)))).ToArray();
        return random.GetItems(tickets, count).Select(dataset => dataset[random.Next(dataset.Length)]);
    }
}
