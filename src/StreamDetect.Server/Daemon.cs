using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using StreamDetect.Lsl;
using StreamDetect.Server.Beds;
using StreamDetect.Server.Clips;
using StreamDetect.Server.Cluster;
using StreamDetect.Server.Cluster.Storage;
using StreamDetect.Server.Forwarding;
using StreamDetect.Server.Hosting;
using StreamDetect.Server.Markers;
using StreamDetect.Server.Models;
using StreamDetect.Server.Settings;
using StreamDetect.Server.Station;
using StreamDetect.Signal;

namespace StreamDetect.Server;

public sealed record DaemonAddresses(Uri Http, Uri Grpc);

public static class Daemon
{
    private static readonly TimeSpan RejoinAfter = TimeSpan.FromSeconds(2);

    /// <summary>Monitors the ward until it is stopped, or the process is told to end.</summary>
    /// <param name="onReady">Called once the ports are open.</param>
    public static async Task RunAsync(DaemonSettings settings, LslConfig lsl, Action<DaemonAddresses>? onReady, CancellationToken stop)
    {
        for (var isRejoining = false; ; isRejoining = true)
        {
            try
            {
                await RunOnceAsync(settings, lsl, onReady, stop);
                return;
            }
            catch (StreamDetectException fault) when (fault is ExpelledException || (isRejoining && fault is JoinException))
            {
                await Console.Error.WriteLineAsync($"{PlainText.OneLine(fault.Message)} Joining again.");
                await Task.Delay(fault is JoinException ? RejoinAfter : TimeSpan.Zero, stop);
            }
        }
    }

    private static async Task RunOnceAsync(DaemonSettings settings, LslConfig lsl, Action<DaemonAddresses>? onReady, CancellationToken stop)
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
        await using var node = settings.Cluster is null ? null : await ClusterNode.JoinAsync(settings, loading, stop);
        using var journal = node?.Journal ?? settings.Journal.Open(settings.DataDirectory, clock);
        await using var desk = settings.Alarms.OpenDesk(journal, clock, node?.Identity);
        using var lastWords = node?.LimitLastWords();
        await using var app = WebHost.Build(settings, services => (settings.Markers ? services.AddSingleton<WardMarkers>() : services)
            .AddSingleton(settings).AddSingleton(lsl).AddSingleton(clock).AddSingleton(_ => loading.Result).AddSingleton(desk).AddSingleton(desk.Feed)
            .AddClips().AddSingleton<WardServices>().AddSingleton<Ward>().AddSingleton<ModelKeeper>().AddCluster(node));

        var models = await loading;
        var log = app.Services.GetRequiredService<ILogger<Ward>>();
        desk.Feed.Published += log.Happened;

        // Before any call can come in. The models go first, since a bed's sensitivity may be an installed model's.
        var keeper = app.Services.GetRequiredService<ModelKeeper>();
        var ward = app.Services.GetRequiredService<Ward>();
        await (app.Services.GetService<NodeStorage>()?.OpenAsync(stop) ?? Task.CompletedTask);
        keeper.Restore();
        if (node is null)
        {
            ward.Restore();
        }

        await app.StartAsync(stop);
        foreach (var model in models.All.Select(shared => shared.Model))
        {
            log.ModelLoaded(model);
        }

        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop, app.Lifetime.ApplicationStopping);
        var (beds, forwarders) = (ward.RunAsync(ending.Token), Forwarders.Of(app.Services));
        Task[] parts = [beds, keeper.WatchFilesAsync(ending.Token), node?.ServeAsync(app.Services, beds, forwarders.RunAsync, ending.Token) ?? forwarders.RunAsync(ending.Token)];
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
