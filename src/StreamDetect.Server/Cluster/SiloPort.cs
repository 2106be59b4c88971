using System.Collections.Concurrent;
using System.Net;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.DependencyInjection;

namespace StreamDetect.Server.Cluster;

/// <summary>Lets a node close its own port. An Orleans that was cut off takes a minute to stop, and the next run needs the port at once.</summary>
internal sealed class SiloPort
{
    private readonly ConcurrentQueue<IConnectionListener> listeners = [];

    public static void AddTo(IServiceCollection silo)
    {
        var port = new SiloPort();
        foreach (var sockets in silo.Where(service => service.ServiceType == typeof(IConnectionListenerFactory)).ToList())
        {
            silo.AddKeyedSingleton<IConnectionListenerFactory>(
                sockets.ServiceKey, (services, key) => new Binder((IConnectionListenerFactory)sockets.KeyedImplementationFactory!(services, key), port));
        }

        silo.AddSingleton(port);
    }

    public async Task CloseAsync()
    {
        while (listeners.TryDequeue(out var listener))
        {
            await listener.UnbindAsync();
        }
    }

    private sealed class Binder(IConnectionListenerFactory sockets, SiloPort port) : IConnectionListenerFactory
    {
        public async ValueTask<IConnectionListener> BindAsync(EndPoint endpoint, CancellationToken cancellationToken = default)
        {
            var listener = await sockets.BindAsync(endpoint, cancellationToken);
            port.listeners.Enqueue(listener);
            return listener;
        }
    }
}
