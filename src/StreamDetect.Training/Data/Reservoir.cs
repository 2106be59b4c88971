namespace StreamDetect.Training.Data;

/// <summary>
/// A fair sample of fixed size from a stream of any length: every item gets a random rank, and the lowest are kept.
/// The result does not depend on the order of the offers, so threads may share it.
/// </summary>
internal sealed class Reservoir<T>(int capacity)
{
    private readonly PriorityQueue<T, double> kept = new(Comparer<double>.Create((left, right) => right.CompareTo(left)));

    public IEnumerable<T> Items => kept.UnorderedItems.OrderBy(entry => entry.Priority).Select(entry => entry.Element);

    /// <summary>The item is made only if it is kept.</summary>
    public void Offer(double rank, Func<T> make)
    {
        lock (kept)
        {
            if (kept.Count < capacity)
            {
                kept.Enqueue(make(), rank);
            }
            else if (kept.TryPeek(out _, out var highest) && rank < highest)
            {
                kept.DequeueEnqueue(make(), rank);
            }
        }
    }
}
