namespace StreamDetect.Detection;

/// <summary>Pools each step over channels, and reports one spike for each peak once nothing higher can follow closely.</summary>
internal sealed class PeakPicker(SpikeRule rule, IReadOnlyList<string> channels, IDetectionListener listener)
{
    private readonly TimeSpan separation = TimeSpan.FromSeconds(rule.SeparationSeconds);
    private readonly SideVote sides = new(channels, rule.Threshold);
    private readonly float[] ranked = new float[channels.Count];
    private readonly float[] peakScores = new float[channels.Count];
    private readonly int[] peakChannels = new int[channels.Count];
    private (TimeSpan Time, float Score, int Channels)? peak;
    private float previous;

    /// <param name="time">Later than that of the last step.</param>
    /// <param name="scores">One for each row.</param>
    /// <param name="rowChannels">As in <see cref="ScoredWindow.RowChannels"/>.</param>
    /// <returns>The pooled score.</returns>
    public float Step(TimeSpan time, ReadOnlySpan<float> scores, ReadOnlySpan<int> rowChannels)
    {
        if (time - peak?.Time >= separation)
        {
            Report();
        }

        // A score that is not rising is the tail of a discharge that has already been counted.
        var score = Pool(scores);
        if (score > rule.Threshold && score > previous && score > (peak?.Score ?? 0))
        {
            peak = (time, score, rowChannels.Length);
            scores.CopyTo(peakScores);
            rowChannels.CopyTo(peakChannels);
        }

        return previous = score;
    }

    public void EndRun()
    {
        Report();
        previous = 0;
    }

    private float Pool(ReadOnlySpan<float> scores)
    {
        var sorted = ranked.AsSpan(0, scores.Length);
        scores.CopyTo(sorted);
        sorted.Sort();
        var strongest = sorted[^Math.Min(rule.PooledChannels, sorted.Length)..];
        var absent = rule.AbsentChannelScore is null ? 0 : rule.PooledChannels - strongest.Length;
        var logOdds = absent == 0 ? 0 : absent * LogOdds.Of(rule.AbsentChannelScore!.Value);
        foreach (var score in strongest)
        {
            logOdds += LogOdds.Of(score);
        }

        return (float)LogOdds.ToScore(logOdds / (strongest.Length + absent));
    }

    private void Report()
    {
        if (peak is var (time, score, count))
        {
            peak = null;
            listener.OnSpike(new Spike(time, score, Showing(count), sides.Decide(peakScores, peakChannels.AsSpan(0, count))));
        }
    }

    private string[] Showing(int rows) =>
        [.. Enumerable.Range(0, rows).Where(row => peakScores[row] > rule.Threshold).OrderByDescending(row => peakScores[row]).Select(row => channels[peakChannels[row]])];
}
