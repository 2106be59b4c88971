using System.Collections.Concurrent;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;
using StreamDetect.Lsl;

namespace StreamDetect.Cli.Tests.Intake;

/// <summary>A machine with a clock of its own, on loopback. Each stream sends its samples once, and then stays open and silent.</summary>
internal sealed class WireHost : IDisposable
{
    public const double ClockAheadSeconds = 5000;

    private readonly Socket service = new(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
    private readonly ConcurrentBag<IDisposable> sockets = [];
    private readonly ConcurrentDictionary<string, string> adverts = [];
    private readonly ConcurrentDictionary<EndPoint, int> probes = [];
    private readonly string session;

    public WireHost(LslConfig lsl)
    {
        session = lsl.SessionId;
        _ = Enumerable.Range(lsl.BasePort, lsl.PortRange).First(TryBind);
        _ = AnswerAsync();
    }

    /// <summary>How many probes each inlet has sent.</summary>
    public ICollection<int> Probes => probes.Values;

    public void Offer(WireStream stream)
    {
        var data = new TcpListener(IPAddress.Loopback, 0);
        sockets.Add(data);
        data.Start();
        var (dataPort, servicePort) = (((IPEndPoint)data.LocalEndpoint).Port, ((IPEndPoint)service.LocalEndPoint!).Port);
        _ = ServeAsync(data, stream, stream.Describe(session, dataPort, servicePort, full: true));
        adverts[stream.Uid] = stream.Describe(session, dataPort, servicePort, full: false);
    }

    public void Dispose()
    {
        service.Dispose();
        foreach (var socket in sockets)
        {
            socket.Dispose();
        }
    }

    private bool TryBind(int port)
    {
        try
        {
            service.Bind(new IPEndPoint(IPAddress.Loopback, port));
        }
        catch (SocketException)
        {
            // Another outlet has it.
        }

        return service.IsBound;
    }

    private async Task AnswerAsync()
    {
        var buffer = new byte[4096];
        while (true)
        {
            var asked = await service.ReceiveFromAsync(buffer, new IPEndPoint(IPAddress.Any, 0));
            var (lines, now) = (Encoding.UTF8.GetString(buffer, 0, asked.ReceivedBytes).Split("\r\n"), LslClock.Now + ClockAheadSeconds);
            if (lines[0] == "LSL:timedata")
            {
                // On loopback a probe arrives as it is sent. Any wait for this loop must not pass for time on the way, which would skew the offset.
                var arrived = double.Parse(lines[1].Split(' ')[1], CultureInfo.InvariantCulture) + ClockAheadSeconds;
                service.SendTo(Encoding.ASCII.GetBytes(FormattableString.Invariant($" {lines[1]} {arrived} {now}")), asked.RemoteEndPoint);
                probes.AddOrUpdate(asked.RemoteEndPoint, 1, (_, count) => count + 1);
            }
            else if (!lines[1].Contains(" and ", StringComparison.Ordinal) && lines[2].Split(' ') is [var port, var id])
            {
                foreach (var advert in adverts.Values)
                {
                    service.SendTo(Encoding.UTF8.GetBytes($"{id}\r\n{advert}"), IPEndPoint.Parse($"127.0.0.1:{port}"));
                }
            }
        }
    }

    private async Task ServeAsync(TcpListener data, WireStream stream, string description)
    {
        // Before the first wait, so that no inlet is kept waiting for it.
        var (opening, samples) = stream.Encode();
        while (true)
        {
            var client = await data.AcceptTcpClientAsync();
            sockets.Add(client);
            using var request = new StreamReader(client.GetStream(), leaveOpen: true);
            if (await request.ReadLineAsync() == "LSL:fullinfo")
            {
                await client.GetStream().WriteAsync(Encoding.UTF8.GetBytes(description));
                client.Dispose();
                continue;
            }

            _ = FeedAsync(client.GetStream(), opening, samples, stream.Start);
            samples = [];
        }
    }

    private static async Task FeedAsync(Stream feed, byte[] opening, byte[] samples, Task start)
    {
        await feed.WriteAsync(opening);
        await start;
        await feed.WriteAsync(samples);
    }
}
