using System.Numerics.Tensors;

namespace StreamDetect.Detection;

/// <summary>Smooths each channel's evidence over time, pools the strongest channels, and reports the windows that pass the threshold.</summary>
internal sealed class SeizureDecider(SeizureRule rule, double threshold, double hopSeconds, IReadOnlyList<string> channels, IDetectionListener listener) : IDecider
{
    private readonly double uptake = 1 - Math.Exp(-hopSeconds / rule.PersistenceSeconds);
    private readonly double floor = LogOdds.Of(rule.EvidenceFloor);
    private readonly double[] evidence = new double[channels.Count];
    private readonly long[] lastWindow = new long[channels.Count];
    private readonly double[] ranked = new double[channels.Count];
    private readonly int[] rankedChannels = new int[channels.Count];
    private readonly float[] channelScores = new float[channels.Count];
    private long window = 1;
    private bool isFirstOfRun = true;

    public double Threshold { get; set; } = threshold;

    public ReadOnlyMemory<float> ChannelScores { get; private set; }

    public float Step(in ScoredWindow scored)
    {
        window++;
        Array.Fill(channelScores, float.NaN);
        ChannelScores = scored.RowChannels.IsEmpty ? default : channelScores;
        for (var row = 0; row < scored.Rows; row++)
        {
            var channel = scored.RowChannels.IsEmpty ? 0 : scored.RowChannels[row];
            var now = LogOdds.Of(TensorPrimitives.Max(scored.Row(row)));

            // Without history, calm is believed at once and a seizure has to be earned.
            var before = !isFirstOfRun && lastWindow[channel] == window - 1 ? evidence[channel] : Math.Min(now, 0);
            (evidence[channel], lastWindow[channel]) = (double.Lerp(Math.Max(before, floor), now, uptake), window);
            (ranked[row], rankedChannels[row]) = (-evidence[channel], channel);
            channelScores[channel] = (float)LogOdds.ToScore(evidence[channel]);
        }

        ranked.AsSpan(0, scored.Rows).Sort(rankedChannels.AsSpan(0, scored.Rows));
        var pooledRows = Math.Max(1, (int)Math.Ceiling((rule.PooledShare * scored.Rows) - 1e-9));
        var score = (float)LogOdds.ToScore(-TensorPrimitives.Average<double>(ranked.AsSpan(0, pooledRows)));
        if (score > Threshold)
        {
            // A score passes once the seizure fills part of the window. Only the first window of a run has none before it to rule out its start.
            var start = isFirstOfRun ? scored.Start : scored.Start + ((scored.End - scored.Start) / 2);
            listener.OnDetection(new SeizureDetection(start, scored.End, scored.AvailableAt, score, Drivers(scored.RowChannels.Length, pooledRows)));
        }

        isFirstOfRun = false;
        return score;
    }

    public void EndRun() => isFirstOfRun = true;

    private string[] Drivers(int rows, int pooledRows) =>
        [.. Enumerable.Range(0, rows).Where(rank => rank < pooledRows || LogOdds.ToScore(-ranked[rank]) > Threshold).Select(rank => channels[rankedChannels[rank]])];
}
