namespace StreamDetect.Detection;

/// <summary>The part of a card that turns a spike model's scores into discharges.</summary>
public sealed record SpikeRule
{
    /// <summary>A peak of the pooled score is a discharge when it is above this.</summary>
    public required double Threshold { get; init; }

    /// <summary>A step's pooled score is the mean, in log-odds, of this many channels: the strongest.</summary>
    public int PooledChannels { get; init; } = 1;

    /// <summary>
    /// With fewer channels than are pooled, each absent one counts with this score, so that two channels do not pass on less evidence than three.
    /// Without it, only those that are there count.
    /// </summary>
    public double? AbsentChannelScore { get; init; }

    /// <summary>Peaks closer together than this are one discharge, and the highest stands for it.</summary>
    public double SeparationSeconds { get; init; } = 0.25;

    internal IEnumerable<string> Faults() =>
    [
        .. CardFaults.Within("spike.threshold", Threshold, 0, 1),
        .. CardFaults.Within("spike.pooledChannels", PooledChannels, 1, 22),
        .. CardFaults.Within("spike.absentChannelScore", AbsentChannelScore ?? 0, 0, 1),
        .. CardFaults.Within("spike.separationSeconds", SeparationSeconds, 0.02, 10),
    ];
}
