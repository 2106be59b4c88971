using Google.Protobuf.WellKnownTypes;
using StreamDetect.Server.Beds;
using StreamDetect.Signal;

namespace StreamDetect.Server.Display;

/// <summary>Lays one patient's streams end to end. Its time starts at the first sample, runs with the samples, and by uptime while none come.</summary>
internal sealed class AdmissionTrends(string admissionId, TimeProvider clock)
{
    public const int LongestSeconds = 12 * 3600;

    // A step is shown once its first measures are due, so that a live trend does not seem to end in a gap.
    private static readonly TimeSpan Lag = TimeSpan.FromSeconds(3);

    private readonly TrendStore store = new(LongestSeconds / TrendStep.Seconds);
    private readonly Lock gate = new();
    private (TrendRecorder Recorder, TimeSpan End, long ReceivedAt)? latest;

    public string AdmissionId => admissionId;

    public TrendRecorder NewRecorder(ReadingMontage montage) => new(montage, store);

    public void Add(TrendRecorder recorder, in Chunk chunk)
    {
        Place(recorder, chunk);
        recorder.Add(chunk.Frames, chunk.Start);
    }

    /// <summary>The latest step ends now. None lies wholly before the first sample.</summary>
    public V1.Trends Read(int seconds, int stepSeconds, bool withSides)
    {
        var (steps, joined) = (TrendStep.CountIn(Now() - Lag), stepSeconds / TrendStep.Seconds);
        var count = (int)Math.Ceiling(Math.Min((double)seconds / stepSeconds, (double)steps / joined));
        var trends = store.Read(steps - (count * joined), count, joined, withSides);
        trends.StartTime = clock.GetUtcNow().AddSeconds(-count * stepSeconds).ToTimestamp();
        return trends;
    }

    private TimeSpan Now()
    {
        using var held = gate.EnterScope();
        return latest is var (_, end, receivedAt) ? end + clock.GetElapsedTime(receivedAt) : TimeSpan.Zero;
    }

    private void Place(TrendRecorder recorder, in Chunk chunk)
    {
        using var held = gate.EnterScope();
        if (latest is var (before, end, receivedAt))
        {
            // A stream's own gaps are in its sample time, unless its stamps stood still through an outage.
            var origin = end + clock.GetElapsedTime(receivedAt, chunk.ReceivedAt) - chunk.Start;
            if (before != recorder || (chunk.FollowsGap && (origin - recorder.Origin).TotalSeconds > TrendStep.Seconds))
            {
                recorder.Origin = origin;
            }
        }

        latest = (recorder, recorder.Origin + chunk.End, chunk.ReceivedAt);
    }
}
