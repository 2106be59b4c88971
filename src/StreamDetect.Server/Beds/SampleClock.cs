namespace StreamDetect.Server.Beds;

/// <summary>Counts a stream's samples, and finds from their stamps where some are missing.</summary>
internal sealed class SampleClock(double rateHz)
{
    // Smaller jumps are senders' jitter.
    private const double ShortestGapSeconds = 0.25;

    // A longer jump is a clock being set, and must not overflow sample time.
    private const double LongestGapSeconds = 24 * 3600;
    private const double SpanSeconds = 5;

    // A sample's lead is how far its stamp is ahead of its count. Bursts and jitter move it to and fro, but only a gap
    // lifts it well past its recent peak. The peak is kept for two spans, so that drift and backward steps are forgotten.
    private double peakLead = double.NegativeInfinity;
    private double earlierPeakLead = double.NegativeInfinity;
    private long spanEndSample;
    private long samples;
    private double skippedSeconds;

    /// <summary>The time of the next sample.</summary>
    public TimeSpan Now => TimeSpan.FromTicks((long)Math.Round(((samples / rateHz) + skippedSeconds) * TimeSpan.TicksPerSecond));

    /// <summary>Takes samples up to the next gap, or all of them.</summary>
    public (int Samples, TimeSpan Start, bool FollowsGap) Take(ReadOnlySpan<double> stamps)
    {
        var gapSeconds = GapBefore(stamps[0]);
        skippedSeconds += gapSeconds;
        var start = Now;
        var taken = 0;
        do
        {
            Count(stamps[taken++]);
        }
        while (taken < stamps.Length && GapBefore(stamps[taken]) == 0);
        return (taken, start, gapSeconds > 0);
    }

    private double LeadOf(double stamp) => stamp - (samples / rateHz);

    private double GapBefore(double stamp)
    {
        var jump = LeadOf(stamp) - Math.Max(peakLead, earlierPeakLead);
        return double.IsFinite(jump) && jump > ShortestGapSeconds ? Math.Min(jump, LongestGapSeconds) : 0;
    }

    private void Count(double stamp)
    {
        if (samples >= spanEndSample)
        {
            (earlierPeakLead, peakLead, spanEndSample) = (peakLead, double.NegativeInfinity, samples + (long)(SpanSeconds * rateHz));
        }

        if (double.IsFinite(stamp))
        {
            peakLead = Math.Max(peakLead, LeadOf(stamp));
        }

        samples++;
    }
}
