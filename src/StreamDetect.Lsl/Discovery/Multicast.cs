using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;

namespace StreamDetect.Lsl;

/// <summary>Sends to, and joins, groups on every adapter that the settings allow.</summary>
internal static class Multicast
{
    public static void Send(Socket socket, byte[] datagram, LslConfig config)
    {
        var isV4 = socket.AddressFamily == AddressFamily.InterNetwork;
        var level = isV4 ? SocketOptionLevel.IP : SocketOptionLevel.IPv6;
        var adapters = Adapters(config, socket.AddressFamily);
        foreach (var address in config.QueryAddresses.Where(address => address.AddressFamily == socket.AddressFamily))
        {
            if (IsGroup(address))
            {
                adapters.ForEach(adapter => Sockets.Try(() =>
                {
                    socket.SetSocketOption(level, SocketOptionName.MulticastTimeToLive, config.Ttl);
                    socket.SetSocketOption(level, SocketOptionName.MulticastInterface, isV4 ? IPAddress.HostToNetworkOrder(adapter.Index) : adapter.Index);
                    socket.SendTo(datagram, new IPEndPoint(address, config.MulticastPort));
                }));
                continue;
            }

            // The general broadcast leaves by the default route only, which may be the adapter to keep off.
            var targets = address.Equals(IPAddress.Broadcast) ? adapters.SelectMany(adapter => adapter.Addresses).Select(SubnetBroadcast) : [address];
            foreach (var target in targets)
            {
                Sockets.TrySend(socket, datagram, new IPEndPoint(target, config.MulticastPort));
            }
        }
    }

    /// <param name="socket">Bound to the shared port.</param>
    /// <param name="config">Names the groups and the adapters.</param>
    /// <param name="joined">The adapters that need no joining. New ones are added, and those that have gone are taken out.</param>
    public static void Join(Socket socket, LslConfig config, HashSet<int> joined)
    {
        var groups = config.QueryAddresses.Where(address => address.AddressFamily == socket.AddressFamily && IsGroup(address));
        var present = Adapters(config, socket.AddressFamily).ConvertAll(adapter => adapter.Index);
        joined.IntersectWith(present);
        foreach (var index in present.Where(joined.Add))
        {
            foreach (var group in groups)
            {
                _ = socket.AddressFamily == AddressFamily.InterNetwork
                    ? Sockets.Try(() => socket.SetSocketOption(SocketOptionLevel.IP, SocketOptionName.AddMembership, new MulticastOption(group, index)))
                    : Sockets.Try(() => socket.SetSocketOption(SocketOptionLevel.IPv6, SocketOptionName.AddMembership, new IPv6MulticastOption(group, index)));
            }
        }
    }

    /// <summary>The configured interfaces that no working adapter has.</summary>
    public static IEnumerable<IPAddress> AbsentInterfaces(LslConfig config) => config.Interfaces.Count == 0 || config.Scope == ResolveScope.Machine
        ? []
        : config.Interfaces.Where(named => !IPAddress.IsLoopback(named)
            && !Adapters(config, named.AddressFamily).SelectMany(adapter => adapter.Addresses).Any(local => Names(named, local.Address)));

    // An adapter's link-local address carries its zone, which people leave out.
    private static bool Names(IPAddress named, IPAddress local) =>
        named.Equals(local) || (named is { IsIPv6LinkLocal: true, ScopeId: 0 } && named.Equals(new IPAddress(local.GetAddressBytes())));

    public static IEnumerable<IPAddress> LocalAddresses(LslConfig config) =>
        config.Families.SelectMany(family => Adapters(config, family)).SelectMany(adapter => adapter.Addresses, (_, local) => local.Address);

    private static bool IsGroup(IPAddress address) =>
        address.IsIPv6Multicast || (address.AddressFamily == AddressFamily.InterNetwork && address.GetAddressBytes()[0] is >= 224 and < 240);

    private static IPAddress SubnetBroadcast(UnicastIPAddressInformation local) =>
        new([.. local.Address.GetAddressBytes().Zip(local.IPv4Mask.GetAddressBytes(), (part, mask) => (byte)(part | ~mask))]);

    // Listed afresh each time, since adapters come and go.
    private static List<(int Index, UnicastIPAddressInformation[] Addresses)> Adapters(LslConfig config, AddressFamily family)
    {
        try
        {
            return config.Scope == ResolveScope.Machine ? [] :
            [
                .. from adapter in NetworkInterface.GetAllNetworkInterfaces()
                   where adapter.OperationalStatus != OperationalStatus.Down && adapter.SupportsMulticast
                   let properties = adapter.GetIPProperties()
                   where config.Interfaces.Count == 0 || properties.UnicastAddresses.Any(local => config.Interfaces.Any(named => Names(named, local.Address)))
                   let addresses = properties.UnicastAddresses.Where(local => local.Address.AddressFamily == family).ToArray()
                   where addresses.Length > 0
                   select (family == AddressFamily.InterNetwork ? properties.GetIPv4Properties().Index : properties.GetIPv6Properties().Index, addresses),
            ];
        }
        catch (NetworkInformationException fault)
        {
            throw new LslException($"Cannot list the network adapters for LSL: {fault.Message}.", fault);
        }
    }
}
