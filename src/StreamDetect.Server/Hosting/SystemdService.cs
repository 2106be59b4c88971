using System.Globalization;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting.Systemd;

namespace StreamDetect.Server.Hosting;

/// <summary>
/// The process's line to systemd. It outlasts any one host: systemd would end a process that says STOPPING, or falls silent, between two.
/// AddSystemd also looks for its parent process in /proc, which the unit's ProtectProc hides. So we go by the socket.
/// </summary>
internal static class SystemdService
{
    private const int FeedsPerTimeout = 4;

    private static readonly Lazy<SystemdNotifier> Notifier = new(() => new());

    // Held for the life of the process, since collecting either would end it.
    private static readonly Lazy<(PosixSignalRegistration, Timer?)> Running = new(() => (
        PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => Notify(ServiceState.Stopping)),
        WatchdogTimeout() / FeedsPerTimeout is { } every ? new Timer(_ => Feed(), null, every, every) : null));

    private static volatile SystemdWatchdog? watchdog;

    public static bool IsRunning { get; } = Environment.GetEnvironmentVariable("NOTIFY_SOCKET") is { Length: > 0 };

    public static IServiceCollection AddSystemdNotify(this IServiceCollection services) => IsRunning ? services.AddHostedService<SystemdWatchdog>() : services;

    /// <param name="next">Null while no ward runs.</param>
    public static void FeedBy(SystemdWatchdog? next) => (watchdog, _) = (next, Running.Value);

    public static void Notify(ServiceState state)
    {
        try
        {
            Notifier.Value.Notify(state);
        }
        catch (SocketException)
        {
            // systemd is being upgraded, or has gone. Neither is a reason to stop monitoring.
        }
    }

    private static TimeSpan? WatchdogTimeout() =>
        long.TryParse(Environment.GetEnvironmentVariable("WATCHDOG_USEC"), CultureInfo.InvariantCulture, out var microseconds) && microseconds > 0
            ? TimeSpan.FromMilliseconds(Math.Clamp(microseconds / 1000, FeedsPerTimeout, int.MaxValue))
            : null;

    private static void Feed()
    {
        if (watchdog?.FindsStall() != true)
        {
            Notify(new ServiceState("WATCHDOG=1"));
        }
    }
}
