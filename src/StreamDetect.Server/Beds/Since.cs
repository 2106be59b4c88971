namespace StreamDetect.Server.Beds;

/// <summary>When something began, set by one thread for the watchdog to read.</summary>
internal sealed class Since(TimeProvider clock)
{
    private const long Never = long.MinValue;

    private long timestamp = Never;

    public void Start() => Start(clock.GetTimestamp());

    public void Start(long at) => Volatile.Write(ref timestamp, at);

    public void Stop() => Start(Never);

    public bool Exceeds(TimeSpan limit) => Volatile.Read(ref timestamp) is not Never and var at && clock.GetElapsedTime(at) > limit;
}
