using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Hosting.Systemd;

namespace StreamDetect.Server.Hosting;

/// <summary>AddSystemd looks for its parent process in /proc, which the unit's ProtectProc hides. So we go by the socket.</summary>
internal static class SystemdService
{
    public static bool IsRunning { get; } = Environment.GetEnvironmentVariable("NOTIFY_SOCKET") is { Length: > 0 };

    public static IServiceCollection AddSystemdNotify(this IServiceCollection services) => IsRunning && OperatingSystem.IsLinux()
        ? services.AddSingleton<ISystemdNotifier, SystemdNotifier>().AddSingleton<IHostLifetime, SystemdLifetime>()
        : services;
}
