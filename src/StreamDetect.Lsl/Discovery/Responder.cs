using System.Diagnostics.CodeAnalysis;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace StreamDetect.Lsl;

/// <summary>Answers queries and time probes for all of a process's outlets, so that any number of them take one port of the range.</summary>
[SuppressMessage("Design", "CA1001", Justification = "It closes itself when its last outlet is withdrawn.")]
internal sealed class Responder
{
    private const int RepliesPerBurst = 32;
    private static readonly TimeSpan RejoinEvery = TimeSpan.FromSeconds(2);
    private static readonly Dictionary<string, Responder> Running = [];

    private readonly string key;
    private readonly List<Socket> service;

    // The sockets on the shared port, each with the adapters on which it has joined the groups.
    private readonly Dictionary<Socket, HashSet<int>> shared = [];
    private readonly Timer? rejoining;
    private volatile Advert[] adverts = [];

    private Responder(string key, LslConfig config)
    {
        this.key = key;
        service = Sockets.ForEachFamily(config, address => Sockets.BindInRange(address, SocketType.Dgram, config));
        try
        {
            foreach (var local in service.Select(socket => ((IPEndPoint)socket.LocalEndPoint!).Address))
            {
                // Where another program holds the shared port for itself, a sweep still finds the service port.
                var address = config.ListenAddress?.AddressFamily == local.AddressFamily ? config.ListenAddress : local;
                if (Sockets.TryBind(address, SocketType.Dgram, [config.MulticastPort], shared: true) is { } socket)
                {
                    Multicast.Join(socket, config, shared[socket] = []);
                }
            }

            if (shared.Count == 0 && !config.Ports.Contains(PortOf(service[0].AddressFamily)))
            {
                throw new LslException($"LSL's ports {config.MulticastPort} and {config.BasePort} to {config.Ports.Last()} are all in use, so nobody could find the stream.");
            }
        }
        catch (LslException)
        {
            Close();
            throw;
        }

        foreach (var socket in service.Concat(shared.Keys))
        {
            _ = Sockets.ReceiveDatagramsAsync(socket, Sockets.LargestDatagram, (datagram, sender) => AnswerAsync(socket, datagram, sender));
        }

        rejoining = config.Scope == ResolveScope.Machine ? null : new Timer(_ => Rejoin(config), null, RejoinEvery, RejoinEvery);
    }

    /// <param name="describe">Given the responder, whose ports belong in the description.</param>
    public static (Responder Responder, Advert Advert) Announce(LslConfig config, Func<Responder, Advert> describe)
    {
        var key = string.Join(' ', [
            config.Scope, config.MulticastPort, config.BasePort, config.PortRange, config.AllowRandomPorts, config.ListenAddress,
            .. config.Families, .. config.Interfaces, "to", .. config.QueryAddresses]);
        lock (Running)
        {
            var responder = Running.GetValueOrDefault(key) ?? (Running[key] = new Responder(key, config));
            try
            {
                var advert = describe(responder);
                responder.adverts = [.. responder.adverts, advert];
                return (responder, advert);
            }
            catch
            {
                responder.Withdraw(null);
                throw;
            }
        }
    }

    public int PortOf(AddressFamily family) => Sockets.PortOf(service, family);

    public void Withdraw(Advert? advert)
    {
        lock (Running)
        {
            adverts = [.. adverts.Where(other => other != advert)];
            if (adverts.Length == 0 && Running.GetValueOrDefault(key) == this)
            {
                Running.Remove(key);
                Close();
            }
        }
    }

    // An adapter that comes up after the outlet has opened has joined no group.
    private void Rejoin(LslConfig config)
    {
        try
        {
            lock (shared)
            {
                foreach (var (socket, joined) in shared)
                {
                    Multicast.Join(socket, config, joined);
                }
            }
        }
        catch (LslException)
        {
            // The adapters cannot be listed just now. The groups already joined stand.
        }
    }

    private void Close()
    {
        rejoining?.Dispose();
        foreach (var socket in service.Concat(shared.Keys))
        {
            socket.Dispose();
        }
    }

    private ValueTask AnswerAsync(Socket socket, ReadOnlyMemory<byte> datagram, IPEndPoint sender)
    {
        var receivedAt = LslClock.Now;
        var text = Encoding.UTF8.GetString(datagram.Span);
        if (QueryDatagram.Read(text) is { } query)
        {
            return ReplyAsync(socket, query, new IPEndPoint(sender.Address, query.ReplyPort));
        }

        if (TimeProbe.Answer(text, receivedAt, LslClock.Now) is { } answer)
        {
            Sockets.TrySend(socket, answer, sender);
        }

        return ValueTask.CompletedTask;
    }

    private async ValueTask ReplyAsync(Socket socket, QueryDatagram query, IPEndPoint target)
    {
        // A long burst can overflow the asker's buffer. Pauses make that rare, and shuffling lets the next round mend it.
        var matches = adverts.Where(advert => advert.Matches(query.Query)).ToArray();
        Random.Shared.Shuffle(matches);
        for (var sent = 1; sent <= matches.Length; sent++)
        {
            Sockets.TrySend(socket, Encoding.UTF8.GetBytes($"{query.Id}\r\n{matches[sent - 1].ShortXml}"), target);
            if (sent % RepliesPerBurst == 0)
            {
                await Task.Delay(1).ConfigureAwait(false);
            }
        }
    }
}
