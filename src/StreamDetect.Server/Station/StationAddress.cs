using System.Net;

namespace StreamDetect.Server.Station;

internal static class StationAddress
{
    /// <summary>What to type into a browser, which cannot open an address such as 0.0.0.0.</summary>
    public static Uri For(Uri listening) => listening.Host is "0.0.0.0" or "[::]" ? new UriBuilder(listening) { Host = Dns.GetHostName() }.Uri : listening;
}
