using System.Numerics.Tensors;

namespace StreamDetect.Detection;

internal sealed class SeizureDecider(SeizureRule rule, double threshold, IReadOnlyList<string> channels, IDetectionListener listener) : IDecider
{
    private readonly float[] recent = new float[channels.Count * rule.SmoothingWindows];
    private readonly float[] ranked = new float[channels.Count];
    private readonly int[] rankedChannels = new int[channels.Count];
    private long windowsInRun;

    public float Step(in ScoredWindow window)
    {
        var slot = (int)(windowsInRun % rule.SmoothingWindows);
        var filled = (int)Math.Min(++windowsInRun, rule.SmoothingWindows);
        for (var channel = 0; channel < channels.Count; channel++)
        {
            // A channel that is unusable now holds no evidence when it comes back.
            recent[(channel * rule.SmoothingWindows) + slot] = 0;
        }

        for (var row = 0; row < window.Rows; row++)
        {
            var channel = window.RowChannels.IsEmpty ? 0 : window.RowChannels[row];
            var history = recent.AsSpan(channel * rule.SmoothingWindows, filled);
            history[slot] = TensorPrimitives.Max(window.Row(row));
            (ranked[row], rankedChannels[row]) = (-TensorPrimitives.Average<float>(history), channel);
        }

        ranked.AsSpan(0, window.Rows).Sort(rankedChannels.AsSpan(0, window.Rows));
        var pooledRows = Math.Max(1, (int)Math.Ceiling((rule.PooledShare * window.Rows) - 1e-9));
        var score = -TensorPrimitives.Average<float>(ranked.AsSpan(0, pooledRows));
        if (score > threshold)
        {
            // A score passes once the seizure fills part of the window. Only the first window of a run has none before it to rule out its start.
            var start = windowsInRun == 1 ? window.Start : window.Start + ((window.End - window.Start) / 2);
            listener.OnDetection(new SeizureDetection(start, window.End, window.AvailableAt, score, Drivers(window.RowChannels.Length, pooledRows)));
        }

        return score;
    }

    public void EndRun() => windowsInRun = 0;

    private string[] Drivers(int rows, int pooledRows) =>
        [.. Enumerable.Range(0, rows).Where(rank => rank < pooledRows || -ranked[rank] > threshold).Select(rank => channels[rankedChannels[rank]])];
}
