using System.Net;
using System.Net.Sockets;
using StreamDetect.Server.Cluster;
using StreamDetect.Server.Settings;
using StreamDetect.Signal;

namespace StreamDetect.Server.Hosting;

internal static class Ports
{
    /// <summary>Runs before anything slow, and names the setting, which Kestrel's own error cannot.</summary>
    public static void RequireFree(DaemonSettings settings)
    {
        foreach (var (port, setting) in new[] { (settings.HttpPort, nameof(settings.HttpPort)), (settings.GrpcPort, nameof(settings.GrpcPort)) })
        {
            if (WhyUnavailable(settings.Address, port) is { } why)
            {
                throw new StreamDetectException($"Cannot listen on {new IPEndPoint(settings.Address, port)}: {why}. {SettingsParser.Root}:{setting} sets another port.");
            }
        }

        if (settings.Cluster is { } cluster && WhyNodeCannotListen(cluster.Endpoint) is { } obstacle)
        {
            throw new JoinException($"this node {obstacle}.");
        }
    }

    public static string? WhyNodeCannotListen(IPEndPoint endpoint) => WhyUnavailable(endpoint.Address, endpoint.Port) is { } why
        ? $"cannot listen on {endpoint}: {why}. {ClusterSettings.Section}:" + (WhyUnavailable(endpoint.Address, 0) is null ? "Port sets another port" : "Address must be one of this machine's")
        : null;

    public static string? WhyUnavailable(IPAddress address, int port)
    {
        try
        {
            using var probe = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            probe.Bind(new IPEndPoint(address, port));
            return null;
        }
        catch (SocketException fault)
        {
            return fault.SocketErrorCode == SocketError.AddressAlreadyInUse ? "the port is already in use" : fault.Message;
        }
    }
}
