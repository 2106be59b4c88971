using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace StreamDetect.Lsl;

/// <summary>One query, asked round after round, and the streams that have answered it.</summary>
internal sealed class Search : IDisposable
{
    private const int MostWarnings = 1000;
    private const int LongestRemembered = 2048;

    private readonly LslConfig config;
    private readonly string query;
    private readonly Action<string>? warn;
    private readonly List<Socket> sockets;
    private readonly Dictionary<string, (StreamInfo Info, int Round)> found = [];
    private readonly Dictionary<string, StreamInfo> replies = new(StringComparer.Ordinal);
    private readonly HashSet<string> warnings = [];
    private readonly Dictionary<string, Task> sweeps = [];
    private readonly TaskCompletionSource answered = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int round;

    public Search(LslConfig config, string? predicate, Action<string>? warn)
    {
        (this.config, this.warn, query) = (config, warn, StreamQuery.InSession(config.SessionId, predicate));

        // Firewalls are opened for the range, so a reply port inside it is best. Its top quarter leaves the rest to outlets.
        var preferred = config.Scope == ResolveScope.Machine ? [] : config.Ports.Reverse().Take(config.PortRange / 4);
        sockets = Sockets.ForEachFamily(config, address => Sockets.TryBind(address, SocketType.Dgram, preferred.Append(0))
            ?? throw new LslException($"No port is free on {address}."));
        foreach (var socket in sockets)
        {
            // Replies come in bursts, and sweeps of absent peers wait in the send buffer.
            Sockets.Try(() => socket.ReceiveBufferSize = socket.SendBufferSize = 4 << 20);
            Sockets.Try(() => socket.EnableBroadcast = config.Scope != ResolveScope.Machine);
            _ = Sockets.ReceiveDatagramsAsync(socket, Sockets.LargestDatagram, OnReply);
        }
    }

    public string Id { get; } = Random.Shared.NextInt64().ToString(CultureInfo.InvariantCulture);

    public Task Answered => answered.Task;

    public void Ask()
    {
        Interlocked.Increment(ref round);
        foreach (var socket in sockets)
        {
            Multicast.Send(socket, Datagram(socket), config);
        }

        foreach (var absent in Multicast.AbsentInterfaces(config))
        {
            WarnOnce($"No working adapter has the address {absent} that Interfaces names, so no LSL query goes out there.");
        }

        // A datagram to the shared port reaches only one program of a host.
        Sweep(config.UseIPv4 ? IPAddress.Loopback : IPAddress.IPv6Loopback);
        foreach (var peer in config.KnownPeers.Where(peer => peer is not "127.0.0.1" && !peer.Equals("localhost", StringComparison.OrdinalIgnoreCase)))
        {
            // A slow name server must hold up neither the round nor the other peers.
            if (!sweeps.TryGetValue(peer, out var last) || last.IsCompleted)
            {
                sweeps[peer] = SweepAsync(peer);
            }
        }
    }

    /// <summary>Counts rounds, not seconds, so that a pause of this process does not make streams vanish.</summary>
    public StreamInfo[] Streams(int forgetAfterRounds = int.MaxValue)
    {
        lock (found)
        {
            foreach (var (uid, _) in found.Where(entry => round - entry.Value.Round >= forgetAfterRounds))
            {
                found.Remove(uid);
            }

            return [.. found.Values.Select(entry => entry.Info).OrderBy(info => info.Name, StringComparer.Ordinal).ThenBy(info => info.Uid, StringComparer.Ordinal)];
        }
    }

    public ValueTask OnReply(ReadOnlyMemory<byte> datagram, IPEndPoint sender)
    {
        try
        {
            if (Recall(datagram.Span, sender.Address) is { } known)
            {
                Keep(known);
            }
            else if (Encoding.UTF8.GetString(datagram.Span) is var reply && reply.Split('\n', 2, StringSplitOptions.TrimEntries) is [var replyId, var xml] && replyId == Id)
            {
                // A reply has no business with a desc, and thousands are kept.
                var info = StreamXml.Read(xml, sender.Address) with { Desc = null, Channels = [] };
                Keep(info);
                Remember(reply, info);
            }
        }
        catch (InvalidDataException fault)
        {
            WarnOnce($"An LSL stream at {sender.Address} is unusable: {fault.Message}.");
        }

        return ValueTask.CompletedTask;
    }

    public void Dispose() => sockets.ForEach(socket => socket.Dispose());

    private byte[] Datagram(Socket socket) => new QueryDatagram(query, ((IPEndPoint)socket.LocalEndPoint!).Port, Id).ToBytes();

    private async Task SweepAsync(string peer)
    {
        try
        {
            Array.ForEach(IPAddress.TryParse(peer, out var address) ? [address] : await Dns.GetHostAddressesAsync(peer).ConfigureAwait(false), Sweep);
        }
        catch (SocketException fault)
        {
            WarnOnce($"The known LSL peer {peer} cannot be found: {fault.Message}.");
        }
        catch (ObjectDisposedException)
        {
            // The search ended while the name was being looked up.
        }
    }

    private void Sweep(IPAddress host)
    {
        foreach (var socket in sockets.Where(socket => socket.AddressFamily == host.AddressFamily))
        {
            var datagram = Datagram(socket);
            foreach (var port in config.Ports)
            {
                Sockets.TrySend(socket, datagram, new IPEndPoint(host, port));
            }
        }
    }

    // Each stream gives the same reply round after round, and parsing it would be most of a search's work.
    private StreamInfo? Recall(ReadOnlySpan<byte> datagram, IPAddress sender)
    {
        Span<char> reply = stackalloc char[LongestRemembered];
        lock (found)
        {
            return !Encoding.UTF8.TryGetChars(datagram, reply, out var length) || !replies.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(reply[..length], out var info) ? null
                : sender.Equals(info.Address) ? info
                : info with { Address = sender };
        }
    }

    private void Remember(string reply, StreamInfo info)
    {
        lock (found)
        {
            if (replies.Count > 2 * found.Count)
            {
                replies.Clear();
            }

            if (reply.Length <= LongestRemembered)
            {
                replies[reply] = info;
            }
        }
    }

    private void Keep(StreamInfo info)
    {
        lock (found)
        {
            var known = found.GetValueOrDefault(info.Uid).Info;
            if (info.SessionId != config.SessionId || info.Ports.Data == 0)
            {
                return;
            }

            if (known is null && found.Count >= LslLimits.MostStreams)
            {
                WarnOnce($"Over {LslLimits.MostStreams} LSL streams are in reach, so new ones are passed over.", always: true);
                return;
            }

            // A host answers on each of its addresses. Keep to one, so that a stream does not seem to move.
            var stays = known is not null && Rank(known) <= Rank(info);
            if (!stays || known!.Address!.Equals(info.Address) || round - found[info.Uid].Round > 2)
            {
                found[info.Uid] = (info, round);
            }
        }

        answered.TrySetResult();

        static int Rank(StreamInfo info) => IPAddress.IsLoopback(info.Address!) ? 0 : info.Address!.AddressFamily == AddressFamily.InterNetwork ? 1 : 2;
    }

    private void WarnOnce(string warning, bool always = false)
    {
        lock (warnings)
        {
            if ((always || warnings.Count < MostWarnings) && warnings.Add(warning))
            {
                warn?.Invoke(warning);
            }
        }
    }
}
