using Microsoft.Extensions.Diagnostics.HealthChecks;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Server.Beds;

namespace StreamDetect.Server.Hosting;

/// <summary>A technical alarm only degrades the daemon: restarting it would not bring an amplifier back.</summary>
internal sealed class WardHealth(Ward ward, AlarmFeed feed) : IHealthCheck
{
    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default) => Task.FromResult(
        !ward.IsWatchdogRunning ? HealthCheckResult.Unhealthy("The watchdog has stalled.")
        : feed.Snapshot().Active.Any(latest => latest.Alarm.IsTechnical) ? HealthCheckResult.Degraded("A technical alarm is active.")
        : HealthCheckResult.Healthy());
}
