namespace StreamDetect.Detection;

/// <summary>Hears a pipeline's results, on the thread that pushes its frames. Times are sample time since the source's start.</summary>
public interface IDetectionListener
{
    void OnWindow(in WindowScore window)
    {
    }

    void OnDetection(SeizureDetection detection)
    {
    }

    void OnSpike(Spike spike)
    {
    }
}

/// <param name="End">The end of the window.</param>
/// <param name="Score">From 0 to 1, pooled over channels. NaN when too few channels were usable to give one.</param>
/// <param name="UsableChannels">The channels that were neither flat, railed nor non-finite in this window.</param>
public readonly record struct WindowScore(TimeSpan End, float Score, int UsableChannels)
{
    /// <summary>
    /// A seizure model's score for each of the pipeline's channels, NaN where it was unusable. Empty if channels were not scored apart.
    /// The next window overwrites it, so it takes no part in equality.
    /// </summary>
    public ReadOnlyMemory<float> ChannelScores { get; init; }

    public bool Equals(WindowScore other) => (End, Score, UsableChannels).Equals((other.End, other.Score, other.UsableChannels));

    public override int GetHashCode() => HashCode.Combine(End, Score, UsableChannels);
}
