using System.Net;
using System.Net.Sockets;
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
    }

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
