using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Hosting.Systemd;
using Microsoft.Extensions.Logging;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Server.Beds;

namespace StreamDetect.Server.Hosting;

/// <summary>Tells systemd that a ward is up, and finds the stalls that a restart may cure. A lost stream or a bad signal is none: it would only come back.</summary>
internal sealed partial class SystemdWatchdog(Ward ward, AlarmDesk desk, IHostApplicationLifetime host, ILogger<Ward> log) : IHostedService
{
    private string? stall;

    /// <summary>While any bed is scored, a restart would cost more than it brings.</summary>
    public static bool HasAnalysisStalled(IReadOnlyCollection<StreamAnalysis> beds) => beds.Any(bed => bed.IsStuck) && !beds.Any(bed => bed.IsScoring);

    /// <summary>Takes no lock, since a lock may be what has stalled.</summary>
    public bool FindsStall()
    {
        var now = !ward.IsWatchdogRunning ? "The beds are no longer checked for faults."
            : desk.HasStalled ? "Alarms are no longer delivered."
            : HasAnalysisStalled([.. ward.Beds.Select(bed => bed.Session?.Analysis).OfType<StreamAnalysis>()]) ? "Samples arrive, but no window is scored."
            : null;
        if (Interlocked.Exchange(ref stall, now) != now)
        {
            SystemdService.Notify(new ServiceState($"STATUS={now}"));
            if (now is not null)
            {
                Stalled(log, now);
            }
        }

        return now is not null;
    }

    public Task StartAsync(CancellationToken cancellationToken)
    {
        SystemdService.FeedBy(this);
        host.ApplicationStarted.Register(() => SystemdService.Notify(ServiceState.Ready));
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken)
    {
        SystemdService.FeedBy(null);
        return Task.CompletedTask;
    }

    [LoggerMessage(LogLevel.Critical, "{Stall} If this lasts, systemd restarts the daemon.")]
    private static partial void Stalled(ILogger log, string stall);
}
