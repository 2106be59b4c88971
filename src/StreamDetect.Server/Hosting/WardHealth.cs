using Microsoft.Extensions.Diagnostics.HealthChecks;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Server.Beds;

namespace StreamDetect.Server.Hosting;

/// <summary>A technical alarm only degrades the daemon: restarting it would not bring an amplifier back.</summary>
internal sealed class WardHealth(Ward ward, AlarmFeed feed) : IHealthCheck
{
    // Longer than a change of leader, which would otherwise take every node from a load balancer at once.
    private static readonly TimeSpan CutOffAfter = TimeSpan.FromSeconds(10);

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default) => Task.FromResult(
        !ward.IsWatchdogRunning ? HealthCheckResult.Unhealthy("The watchdog has stalled.")
        : feed.Staleness > CutOffAfter ? HealthCheckResult.Unhealthy("The node is out of touch with its cluster.")
        : feed.Snapshot().Active.Any(latest => latest.Alarm.IsTechnical) ? HealthCheckResult.Degraded("A technical alarm is active.")
        : HealthCheckResult.Healthy());
}
