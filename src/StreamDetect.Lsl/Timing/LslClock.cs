using System.Diagnostics;

namespace StreamDetect.Lsl;

/// <summary>The clock that samples are stamped with.</summary>
public static class LslClock
{
    /// <summary>Seconds on this machine's monotonic clock. Outlets answer time probes with it, so stamp samples with it.</summary>
    public static double Now => (double)Stopwatch.GetTimestamp() / Stopwatch.Frequency;
}
