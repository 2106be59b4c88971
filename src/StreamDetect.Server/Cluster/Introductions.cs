using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using Microsoft.Extensions.DependencyInjection;
using StreamDetect.Server.Settings;

namespace StreamDetect.Server.Cluster;

/// <summary>Greets each member before this node puts itself on the list. One that does not fit learns why at once, and has disturbed nobody.</summary>
internal static class Introductions
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    // The port of a member that has been silent for longer may be another program's by now.
    private static readonly TimeSpan Recently = TimeSpan.FromSeconds(30);

    public static async Task MakeAsync(IServiceProvider silo, CancellationToken stop)
    {
        var (table, self, tls) = (silo.GetRequiredService<IMembershipTable>(), silo.GetRequiredService<ILocalSiloDetails>().SiloAddress.Endpoint, silo.GetService<NodeTls>());
        await table.InitializeMembershipTableAsync(true, stop);
        var members = (await table.ReadAllAsync(stop)).Members.Select(row => row.Item1).Where(member => member.Status == SiloStatus.Active && member.IAmAliveTime > DateTime.UtcNow - Recently);
        await Task.WhenAll(members.Select(async member =>
        {
            var address = member.SiloAddress.Endpoint;
            var misfit = IPAddress.IsLoopback(address.Address) == IPAddress.IsLoopback(self.Address)
                ? await GreetAsync(address, tls, stop)
                : $"and this one at {self} are not both on loopback, or both off it. Set {ClusterSettings.Section}:Address on every node";
            if (misfit is not null)
            {
                throw new JoinException($"node {member.SiloName} at {address} {misfit}.");
            }
        }));
    }

    /// <summary>Null also for a member that is silent. Whether that one is dead is for Orleans to find.</summary>
    private static async Task<string?> GreetAsync(IPEndPoint member, NodeTls? tls, CancellationToken stop)
    {
        const string Setting = $"{ClusterSettings.Section}:Tls";
        string? misfit = null;
        var options = new SslClientAuthenticationOptions
        {
            CertificateChainPolicy = NodeTls.Offline(),
            RemoteCertificateValidationCallback = (_, _, chain, errors) => (misfit = tls is null ? $"uses TLS, but this node has no {Setting}"
                : NodeTls.IsNode(errors) ? null : $"has a certificate that {NodeTls.WhyRefused(chain!, DateTimeOffset.UtcNow)}") is null,
        };
        tls?.AsCaller(options);
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(stop);
        patience.CancelAfter(Patience);
        using var client = new TcpClient(member.AddressFamily);
        try
        {
            await client.ConnectAsync(member, patience.Token);
            await using var stream = new SslStream(client.GetStream());
            await stream.AuthenticateAsClientAsync(options, patience.Token);

            // A node speaks first, to a caller whom it accepts.
            return await stream.ReadAsync(new byte[1], patience.Token) > 0 ? null : $"refuses this node's certificate. Check {Setting}:Authority there";
        }
        catch (Exception fault) when (fault is AuthenticationException or SocketException or IOException or OperationCanceledException)
        {
            return misfit ?? (tls is not null && await SpeaksInClearAsync(member, patience.Token) ? $"does not use TLS. Set {Setting} on every node" : null);
        }
    }

    /// <summary>A node without TLS may hang up on a handshake without a word, but always speaks to a caller who keeps quiet.</summary>
    private static async Task<bool> SpeaksInClearAsync(IPEndPoint member, CancellationToken patience)
    {
        using var client = new TcpClient(member.AddressFamily);
        try
        {
            await client.ConnectAsync(member, patience);
            return await client.GetStream().ReadAsync(new byte[1], patience) > 0;
        }
        catch (Exception fault) when (fault is SocketException or IOException or OperationCanceledException)
        {
            return false;
        }
    }
}
