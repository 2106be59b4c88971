using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using StreamDetect.Lsl;
using StreamDetect.Server.Beds;
using StreamDetect.Server.Clips;
using StreamDetect.Server.Forwarding;
using StreamDetect.Server.Hosting;
using StreamDetect.Server.Markers;
using StreamDetect.Server.Models;
using StreamDetect.Server.Settings;
using StreamDetect.Server.Station;

namespace StreamDetect.Server;

public sealed record DaemonAddresses(Uri Http, Uri Grpc);

public static class Daemon
{
    /// <summary>Monitors the ward until it is stopped, or the process is told to end.</summary>
    /// <param name="onReady">Called once the ports are open.</param>
    public static async Task RunAsync(DaemonSettings settings, LslConfig lsl, Action<DaemonAddresses>? onReady, CancellationToken stop)
    {
        Ports.RequireFree(settings);

        // The models load while the journal opens and the host is built.
        var loading = Task.Run(() => new WardModels(settings), CancellationToken.None);
        try
        {
            await ServeAsync(settings, lsl, loading, onReady, stop);
        }
        finally
        {
            await ((Task)loading).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            (loading.IsCompletedSuccessfully ? loading.Result : null)?.Dispose();
        }
    }

    private static async Task ServeAsync(DaemonSettings settings, LslConfig lsl, Task<WardModels> loading, Action<DaemonAddresses>? onReady, CancellationToken stop)
    {
        var clock = TimeProvider.System;
        using var journal = settings.Journal.Open(settings.DataDirectory, clock);
        await using var desk = settings.Alarms.OpenDesk(journal, clock);
        await using var app = WebHost.Build(settings, services => (settings.Markers ? services.AddSingleton<WardMarkers>() : services)
            .AddSingleton(settings).AddSingleton(lsl).AddSingleton(clock).AddSingleton(_ => loading.Result).AddSingleton(desk).AddSingleton(desk.Feed)
            .AddClips().AddSingleton<WardServices>().AddSingleton<Ward>().AddSingleton<ModelKeeper>());

        var models = await loading;
        var log = app.Services.GetRequiredService<ILogger<Ward>>();
        desk.Feed.Published += log.Happened;

        // Before any call can come in. The models go first, since a bed's sensitivity may be an installed model's.
        var keeper = app.Services.GetRequiredService<ModelKeeper>();
        var ward = app.Services.GetRequiredService<Ward>();
        keeper.Restore();
        ward.Restore();
        await app.StartAsync(stop);
        foreach (var model in models.All.Select(shared => shared.Model))
        {
            log.ModelLoaded(model);
        }

        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop, app.Lifetime.ApplicationStopping);
        Task[] parts = [ward.RunAsync(ending.Token), keeper.WatchFilesAsync(ending.Token), Forwarders.Of(app.Services).RunAsync(ending.Token)];
        try
        {
            var addresses = new DaemonAddresses(new Uri(app.Urls.First()), new Uri(app.Urls.Last()));
            log.Listening(addresses.Http, addresses.Grpc, settings.DataDirectory);
            log.StationServed(StationAddress.For(addresses.Http));
            onReady?.Invoke(addresses);
            await Task.WhenAny([.. parts, desk.Completion]);
            await ending.CancelAsync();
            await Task.WhenAll(parts);
        }
        finally
        {
            await app.StopAsync(CancellationToken.None);
        }
    }
}
