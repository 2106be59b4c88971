using System.Net;
using System.Runtime.InteropServices;
using Microsoft.AspNetCore.Http;

namespace StreamDetect.Server.Security;

/// <summary>The account at the other end of a loopback connection, from the kernel's socket tables.</summary>
internal static class SocketOwner
{
    // The kernel shows a closed socket as root's, and an account from outside our user namespace as 65534.
    private const string Established = "01";
    private const string Unmapped = "65534";

    public static string? Of(ConnectionInfo connection)
    {
        if (connection is not { RemoteIpAddress: { } theirs, LocalIpAddress: { } ours })
        {
            return null;
        }

        try
        {
            // An IPv4 connection from a dual-mode socket is in the IPv6 table.
            var uid = UidIn("/proc/net/tcp", Hex(theirs, connection.RemotePort), Hex(ours, connection.LocalPort))
                ?? UidIn("/proc/net/tcp6", Hex(theirs.MapToIPv6(), connection.RemotePort), Hex(ours.MapToIPv6(), connection.LocalPort));
            return uid is null or Unmapped ? null : Rows("/etc/passwd", ':', StringSplitOptions.None).FirstOrDefault(row => row.ElementAtOrDefault(2) == uid)?[0] ?? $"uid {uid}";
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static string? UidIn(string table, string from, string to) => Rows(table, ' ', StringSplitOptions.RemoveEmptyEntries)
        .FirstOrDefault(row => row is [_, var local, var remote, Established, _, _, _, _, _, not "0", ..] && local == from && remote == to)?[7];

    private static IEnumerable<string[]> Rows(string path, char separator, StringSplitOptions options) => File.ReadLines(path).Select(line => line.Split(separator, options));

    private static string Hex(IPAddress address, int port) =>
        $"{string.Concat(MemoryMarshal.Cast<byte, uint>(address.GetAddressBytes().AsSpan()).ToArray().Select(word => $"{word:X8}"))}:{port:X4}";
}
