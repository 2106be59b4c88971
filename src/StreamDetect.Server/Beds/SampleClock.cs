using StreamDetect.Server.Intake;

namespace StreamDetect.Server.Beds;

/// <summary>How long the samples at hand were waited for, in wall time, and how many seconds of signal a second usually brings.</summary>
internal readonly record struct Pause(double Seconds, double Pace);

/// <summary>Counts a stream's samples, and finds from their stamps where some are missing.</summary>
internal sealed class SampleClock(double rateHz)
{
    /// <summary>A longer jump is a gap only if the samples stayed away for it. Otherwise the sender's clock was set.</summary>
    public const double LongestTrustedJumpSeconds = 600;

    // Smaller jumps do not break the analysis. The trend tells whether they are jitter or dropped samples.
    private const double ShortestGapSeconds = 0.25;
    private const double ShortestOutageSeconds = 3;
    private const double SpanSeconds = 5;
    private const double LargestStamp = 1e12;

    private readonly StampTrend trend = new(rateHz);

    // A sample's lead is how far its stamp is ahead of its count. Bursts and jitter move it to and fro, but only a gap
    // lifts it well past its recent peak for good. The peak is kept for two spans, so that drift and backward steps are forgotten.
    private double peakLead = double.NegativeInfinity;
    private double earlierPeakLead = double.NegativeInfinity;
    private long spanEndSample;
    private double jumpedSeconds;
    private double skippedSeconds;

    /// <summary>How many samples after a jump show whether it lasts: a sender that was held up catches up.</summary>
    public int LookAheadSamples { get; } = (int)(2 * rateHz);

    public long Samples { get; private set; }

    /// <summary>The time of the next sample.</summary>
    public TimeSpan Now => TimeSpan.FromTicks((long)Math.Round(((Samples / rateHz) + skippedSeconds) * TimeSpan.TicksPerSecond));

    /// <inheritdoc cref="StampTrend.Drops"/>
    public long Drops => trend.Drops;

    /// <inheritdoc cref="StampTrend.WrongRateHz"/>
    public double? WrongRateHz => trend.WrongRateHz;

    /// <summary>Takes samples up to the next jump. It takes none at a jump that it cannot judge yet.</summary>
    /// <param name="stamps">All that have arrived and not been taken.</param>
    /// <param name="most">The most samples to take.</param>
    /// <param name="isLast">Whether no more will follow.</param>
    public (int Samples, TimeSpan Start, bool FollowsGap) Take(ReadOnlySpan<double> stamps, int most, Pause pause, bool isLast)
    {
        var gapSeconds = 0.0;
        if (JumpAt(stamps[0]) is > ShortestGapSeconds and var jump)
        {
            if (stamps.Length < LookAheadSamples && !isLast)
            {
                return (0, Now, false);
            }

            if (Math.Min(jump, LowestLead(stamps[..Math.Min(stamps.Length, LookAheadSamples)]) - trend.RecentFloor) is > ShortestGapSeconds and var lasting)
            {
                jumpedSeconds += lasting;
                skippedSeconds += gapSeconds = MissingSeconds(lasting, pause);
            }
        }

        var start = Now;
        var taken = 0;
        do
        {
            Count(stamps[taken++]);
        }
        while (taken < Math.Min(most, stamps.Length) && !(JumpAt(stamps[taken]) > ShortestGapSeconds));
        return (taken, start, gapSeconds > 0);
    }

    private static double MissingSeconds(double jump, Pause pause) =>
        jump <= Math.Max(LongestTrustedJumpSeconds, 2 * pause.Seconds * pause.Pace) ? jump
        : pause.Seconds > ShortestOutageSeconds ? pause.Seconds
        : 0;

    private double LeadOf(double stamp, int ahead = 0) => Math.Abs(stamp) < LargestStamp ? stamp - jumpedSeconds - ((Samples + ahead) / rateHz) : double.NaN;

    private double JumpAt(double stamp) => Math.Max(peakLead, earlierPeakLead) is > double.NegativeInfinity and var peak ? LeadOf(stamp) - peak : 0;

    private double LowestLead(ReadOnlySpan<double> stamps)
    {
        var lowest = double.PositiveInfinity;
        for (var ahead = 0; ahead < stamps.Length; ahead++)
        {
            lowest = double.MinNumber(lowest, LeadOf(stamps[ahead], ahead));
        }

        return lowest;
    }

    private void Count(double stamp)
    {
        if (LeadOf(stamp) is var lead && !double.IsNaN(lead))
        {
            if (Samples >= spanEndSample)
            {
                (earlierPeakLead, peakLead, spanEndSample) = (peakLead, lead, Samples + (long)(SpanSeconds * rateHz));
            }

            peakLead = Math.Max(peakLead, lead);
            trend.Add(lead);
        }

        Samples++;
    }
}
