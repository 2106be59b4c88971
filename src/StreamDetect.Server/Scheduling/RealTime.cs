using StreamDetect.Server.Beds;

namespace StreamDetect.Server.Scheduling;

/// <summary>When a stream's chunks are due: live ones on arrival, and a fast replay's only when they would have come live.</summary>
internal sealed class RealTime(TimeProvider clock)
{
    // Under 1, so that the lead which a live stream gains from a burst or a fast clock soon wears off.
    private const double Credit = 0.8;

    private long next = long.MinValue;

    /// <summary>A timestamp of the clock. Call once for each chunk, in order.</summary>
    public long DueAt(in Chunk chunk)
    {
        if (chunk.IsCovered)
        {
            // Nobody waits for its result, and what follows it arrived before the bed did.
            return next = clock.GetTimestamp();
        }

        var due = Math.Max(next, chunk.ReceivedAt);
        next = due + (long)(Credit * chunk.Length.TotalSeconds * clock.TimestampFrequency);
        return due;
    }
}
