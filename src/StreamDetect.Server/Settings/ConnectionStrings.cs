using System.Net;
using System.Net.Sockets;
using Npgsql;
using StackExchange.Redis;
using StreamDetect.Alarms.Journal.Postgres;
using StreamDetect.Signal;

namespace StreamDetect.Server.Settings;

/// <summary>Judges the ways to a cluster's two servers. A fault quotes nothing, since a slip can put the password anywhere.</summary>
internal static class ConnectionStrings
{
    private const string Remote = "names a server beyond loopback, and so needs";

    public static string? RedisFault(string text)
    {
        const string Malformed = "is malformed: its form is HOST:PORT,ssl=true,password=PASSWORD";

        // What follows a comma in a password would be taken for a server: looked up, and named in messages.
        var parts = text.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        if (parts.SkipWhile(part => !part.Contains('=')).Any(part => !part.Contains('=')))
        {
            return $"{Malformed}, with the servers first and no comma in the password";
        }

        ConfigurationOptions options;
        try
        {
            options = ConfigurationOptions.Parse(text);
        }
        catch (Exception fault) when (fault is ArgumentException or FormatException or OverflowException)
        {
            return Malformed;
        }

        // A sentinel or a tunnel leads on to some other host.
        var isLocal = options is { ServiceName: null, Tunnel: null } && options.EndPoints.All(IsLocal);
        return options.EndPoints.Count == 0 || options.EndPoints.Any(server => server is DnsEndPoint named && Uri.CheckHostName(named.Host) == UriHostNameType.Unknown) ? Malformed
            : isLocal || (options.Ssl && !string.IsNullOrEmpty(options.Password)) ? null
            : $"{Remote} ssl=true and a password";
    }

    public static string? PostgresFault(string text)
    {
        try
        {
            new PostgresDatabase(text).Dispose();
        }
        catch (StreamDetectException)
        {
            return "is malformed: its form is Host=HOST;Port=5432;Database=NAME;Username=USER;Password=PASSWORD";
        }

        var options = new NpgsqlConnectionStringBuilder(text);
        return options.Host!.Split(',', StringSplitOptions.TrimEntries).All(IsLocalPostgres)
            || (options.SslMode == SslMode.VerifyFull && !string.IsNullOrEmpty(options.Password + options.Passfile + options.SslCertificate))
            ? null
            : $"{Remote} SSL Mode=VerifyFull, and a Password, Passfile or SSL Certificate";
    }

    /// <summary>The same string, with this authority for the server's certificate unless it names its own.</summary>
    public static string PostgresTrusting(string text, string? authorityFile) =>
        authorityFile is not null && new NpgsqlConnectionStringBuilder(text) is { RootCertificate: null, SslMode: SslMode.VerifyCA or SslMode.VerifyFull }
            ? new NpgsqlConnectionStringBuilder(text) { RootCertificate = authorityFile }.ConnectionString
            : text;

    private static bool IsLocal(EndPoint server) => server switch
    {
        IPEndPoint numbered => IPAddress.IsLoopback(numbered.Address),
        DnsEndPoint named => named.Host.Equals("localhost", StringComparison.OrdinalIgnoreCase),
        _ => server is UnixDomainSocketEndPoint,
    };

    private static bool IsLocalPostgres(string host) => host is ['/' or '@', ..] || (EndPointCollection.TryParse(host) is { } server && IsLocal(server));
}
