namespace StreamDetect.Detection;

/// <summary>Pools each step over channels, and reports one spike for each peak once nothing higher can follow closely.</summary>
internal sealed class PeakPicker(SpikeRule rule, IReadOnlyList<string> channels, IDetectionListener listener)
{
    // Keeps the log-odds of a score of exactly 0 or 1 finite.
    private const float Margin = 1e-7f;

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
        var logOdds = 0.0;
        foreach (var score in strongest)
        {
            double bounded = Math.Clamp(score, Margin, 1 - Margin);
            logOdds += Math.Log(bounded / (1 - bounded));
        }

        return (float)(1 / (1 + Math.Exp(-logOdds / strongest.Length)));
    }

    private void Report()
    {
        if (peak is var (time, score, count))
        {
            peak = null;
            var showing = Enumerable.Range(0, count).Where(row => peakScores[row] > rule.Threshold).OrderByDescending(row => peakScores[row]);
            var side = sides.Decide(peakScores, peakChannels.AsSpan(0, count));
            listener.OnSpike(new Spike(time, score, [.. showing.Select(row => channels[peakChannels[row]])], side));
        }
    }
}
