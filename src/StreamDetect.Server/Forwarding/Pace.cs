namespace StreamDetect.Server.Forwarding;

/// <summary>How long forwarding waits.</summary>
internal sealed record Pace
{
    private static readonly TimeSpan LongestRetryAfter = TimeSpan.FromMinutes(5);

    public TimeSpan Answer { get; init; } = TimeSpan.FromSeconds(10);

    public TimeSpan FirstRetry { get; init; } = TimeSpan.FromSeconds(0.5);

    public TimeSpan LongestRetry { get; init; } = TimeSpan.FromSeconds(15);

    /// <summary>How long a target fails before the ward is told.</summary>
    public TimeSpan AlarmAfter { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>Between repeats of all alerts, which Alertmanager forgets when it restarts.</summary>
    public TimeSpan Resend { get; init; } = TimeSpan.FromSeconds(15);

    /// <summary>For the stored position at the start, before alarms go out without it.</summary>
    public TimeSpan Position { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>Between looks at what no event announces.</summary>
    public TimeSpan Tick { get; init; } = TimeSpan.FromSeconds(1);

    /// <param name="failures">In a row, from 1.</param>
    /// <param name="retryAfter">What the target asked for.</param>
    public TimeSpan WaitAfter(int failures, TimeSpan? retryAfter) => TimeSpan.FromSeconds(Math.Max(
        Math.Min(FirstRetry.TotalSeconds * Math.Pow(2, failures - 1), LongestRetry.TotalSeconds),
        Math.Min(retryAfter?.TotalSeconds ?? 0, LongestRetryAfter.TotalSeconds)));
}
