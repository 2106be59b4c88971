namespace StreamDetect.Training.Spikes;

/// <summary>Draws an epoch's negatives: partly those that last scored highest, and the rest at random.</summary>
internal sealed class NegativeSampler(Example[] backgrounds, Random random)
{
    private const double HardShare = 0.3;

    private readonly Example[][] datasets = [.. backgrounds.GroupBy(example => example.Recording.Dataset, (_, group) => group.ToArray())];
    private readonly Dictionary<Example, float> lastLogits = [];

    public void Remember(Example example, float logit) => lastLogits[example] = logit;

    public Example[] Draw(int count)
    {
        var hard = lastLogits.OrderByDescending(pair => pair.Value).Take((int)(count * HardShare)).Select(pair => pair.Key).ToList();
        return [.. hard, .. DrawAtRandom(count - hard.Count)];
    }

    // A set counts by the fourth root of its size. Otherwise hours of healthy EEG would drown minutes of sick EEG without spikes.
    public Example[] DrawAtRandom(int count)
    {
        var tickets = datasets.SelectMany(dataset => Enumerable.Repeat(dataset, (int)(10 * Math.Pow(dataset.Length, 0.25)))).ToArray();
        return [.. random.GetItems(tickets, count).Select(dataset => dataset[random.Next(dataset.Length)])];
    }
}
