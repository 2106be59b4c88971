using System.Diagnostics;
using System.Net;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Detection;
using StreamDetect.Server;
using StreamDetect.Server.Settings;

namespace StreamDetect.Cli.Tests.Security;

/// <summary>The real daemon on real ports, but in this process, so that its routing table can be read.</summary>
internal sealed class HostedDaemon : IObserver<DiagnosticListener>, IObserver<KeyValuePair<string, object?>>, IAsyncDisposable
{
    private readonly CancellationTokenSource stop = new();
    private readonly List<IHost> built = [];

    // Other tests build hosts at the same time.
    private readonly AsyncLocal<bool> starting = new();
    private Task running = Task.CompletedTask;

    public DaemonAddresses Addresses { get; private set; } = null!;

    public IReadOnlyList<RouteEndpoint> Endpoints { get; private set; } = [];

    public async Task StartAsync(TestWard ward, DaemonSettings settings)
    {
        settings = settings with { Address = IPAddress.Loopback, HttpPort = 0, GrpcPort = 0, Provider = InferenceProvider.Cpu, DataDirectory = ward.Folder.PathOf("data") };
        var ready = new TaskCompletionSource<DaemonAddresses>(TaskCreationOptions.RunContinuationsAsynchronously);
        starting.Value = true;
        using (DiagnosticListener.AllListeners.Subscribe(this))
        {
            running = Daemon.RunAsync(settings, ward.Lsl, ready.SetResult, stop.Token);
            await await Task.WhenAny(running, ready.Task);
        }

        Addresses = await ready.Task;
        Endpoints = [.. built.Single().Services.GetRequiredService<EndpointDataSource>().Endpoints.Cast<RouteEndpoint>()];
    }

    public void OnNext(DiagnosticListener value)
    {
        if (value.Name == "Microsoft.Extensions.Hosting" && starting.Value)
        {
            value.Subscribe(this);
        }
    }

    public void OnNext(KeyValuePair<string, object?> value)
    {
        if (value is { Key: "HostBuilt", Value: IHost host } && starting.Value)
        {
            built.Add(host);
        }
    }

    public void OnCompleted()
    {
    }

    public void OnError(Exception error) => throw error;

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await running;
        stop.Dispose();
    }
}
