using System.Net;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.DependencyInjection;

namespace StreamDetect.Server.Cluster;

/// <summary>Keeps a node without TLS on loopback, whatever addresses Redis lists.</summary>
internal sealed class LoopbackDialer(IConnectionFactory sockets) : IConnectionFactory
{
    public static void Confine(IServiceCollection silo)
    {
        // Orleans keeps the key of its dialer to itself. The last service under a key wins.
        var dialer = silo.Single(service => service.ServiceType == typeof(IConnectionFactory));
        silo.AddKeyedSingleton<IConnectionFactory>(dialer.ServiceKey, (services, key) => new LoopbackDialer((IConnectionFactory)dialer.KeyedImplementationFactory!(services, key)));
    }

    public ValueTask<ConnectionContext> ConnectAsync(EndPoint endpoint, CancellationToken cancellationToken = default) =>
        endpoint is IPEndPoint numbered && IPAddress.IsLoopback(numbered.Address)
            ? sockets.ConnectAsync(endpoint, cancellationToken)
            : throw new ConnectionAbortedException($"{endpoint} is beyond loopback, and this node has no TLS.");
}
