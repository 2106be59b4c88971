using System.Net;
using StreamDetect.Server.Hosting;
using StreamDetect.Server.Settings;

namespace StreamDetect.Server.Doctor;

internal static class PortCheck
{
    public static async Task<List<Finding>> RunAsync(DaemonSettings settings, TimeSpan patience, CancellationToken stop) =>
    [
        .. await Task.WhenAll(
            CheckAsync(new(settings.Address, settings.HttpPort), nameof(settings.HttpPort), HttpVersion.Version11, patience, stop),
            CheckAsync(new(settings.Address, settings.GrpcPort), nameof(settings.GrpcPort), HttpVersion.Version20, patience, stop)),
    ];

    private static async Task<Finding> CheckAsync(IPEndPoint port, string setting, Version protocol, TimeSpan patience, CancellationToken stop)
    {
        if (Ports.WhyUnavailable(port.Address, port.Port) is not { } why)
        {
            return Finding.Ok(Area.Ports, port.Port == 0 ? $"{setting} is 0, which takes any free port" : $"{setting} {port} is free");
        }

        if (Ports.WhyUnavailable(port.Address, 0) is not null)
        {
            return Finding.Fault(Area.Ports, $"Cannot listen on {port}: {why}", $"Set {SettingsParser.Root}:Address to an address of this machine, or to 0.0.0.0 for all of them.");
        }

        // The daemon that runs may have been started before TLS was set up.
        var answers = await Task.WhenAll(IsDaemonAsync("http", port, protocol, patience, stop), IsDaemonAsync("https", port, protocol, patience, stop));
        return answers.Contains(true)
            ? Finding.Ok(Area.Ports, $"{setting} {port} is held by a running StreamDetect")
            : Finding.Fault(
                Area.Ports,
                $"Cannot listen on {port}: {why}, and no StreamDetect answers there",
                $"Set {SettingsParser.Root}:{setting} to another port from 1024 up, or stop the program that `ss -ltnp sport = :{port.Port}` names.");
    }

    private static async Task<bool> IsDaemonAsync(string scheme, IPEndPoint port, Version protocol, TimeSpan patience, CancellationToken stop)
    {
        var address = port.Address.Equals(IPAddress.Any) ? IPAddress.Loopback : port.Address.Equals(IPAddress.IPv6Any) ? IPAddress.IPv6Loopback : port.Address;

        // The port is this machine's, the route is open to all, and nothing secret is sent: so any certificate will do.
        using var handler = new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false, SslOptions = { RemoteCertificateValidationCallback = (_, certificate, _, _) => certificate is not null } };
        using var client = new HttpClient(handler) { Timeout = patience, MaxResponseContentBufferSize = 16 * 1024, DefaultRequestVersion = protocol, DefaultVersionPolicy = HttpVersionPolicy.RequestVersionExact };
        try
        {
            using var reply = await client.GetAsync(new Uri($"{scheme}://{new IPEndPoint(address, port.Port)}/v1/caller"), stop);
            return (await reply.Content.ReadAsByteArrayAsync(stop)).AsSpan().IndexOf("\"signInRequired\""u8) >= 0;
        }
        catch (Exception fault) when (fault is HttpRequestException or IOException or OperationCanceledException)
        {
            return false;
        }
    }
}
