using System.Data.Common;
using System.Net.Sockets;
using Npgsql;
using StreamDetect.Signal;

namespace StreamDetect.Alarms.Journal.Postgres;

/// <summary>A cluster's database. Nothing connects until it is used.</summary>
public sealed class PostgresDatabase(string connectionString) : IDisposable
{
    // What follows them wins. Cancelling a query would mean a second wait for a server that does not answer.
    private const string Defaults = "Timeout=3;Command Timeout=5;Cancellation Timeout=-1;Maximum Pool Size=20;GSS Encryption Mode=Disable;Application Name=streamdetect;";

    public NpgsqlDataSource Source { get; } = Build(connectionString);

    /// <summary>For messages. It holds no password.</summary>
    internal string Name => new NpgsqlConnectionStringBuilder(Source.ConnectionString) is var settings && settings.Host!.Contains(':', StringComparison.Ordinal)
        ? $"the PostgreSQL database {settings.Database ?? settings.Username} on {settings.Host}"
        : $"the PostgreSQL database {settings.Database ?? settings.Username} on {settings.Host}:{settings.Port}";

    /// <summary>Creates or migrates the tables. Several nodes may do so at once. It refuses a newer format.</summary>
    internal void Prepare() => Use("prepare", connection =>
    {
        PostgresSchema.Prepare(connection, Name);
        return 0;
    });

    public void Dispose() => Source.Dispose();

    // Npgsql lets out the faults of name look-up, certificate files and TLS as they are. A connection that has just broken is an invalid operation.
    internal static bool IsFault(Exception fault) => fault
        is DbException or InvalidDataException or IOException or SocketException or TimeoutException or InvalidOperationException or UnauthorizedAccessException
        or System.Security.Authentication.AuthenticationException or System.Security.Cryptography.CryptographicException;

    /// <summary>Whether the server has closed the connection, as at a restart, so that a new one may work at once.</summary>
    internal static bool WasCut(NpgsqlConnection? connection, Exception fault) =>
        fault is NpgsqlException { InnerException: not TimeoutException } && connection is { State: not System.Data.ConnectionState.Open };

    internal StreamDetectException Cannot(string verb, Exception fault)
    {
        var cause = fault switch
        {
            PostgresException refusal => refusal.MessageText,
            NpgsqlException { InnerException: TimeoutException } or TimeoutException => "It does not answer.",
            _ when fault.GetBaseException() is System.Security.Authentication.AuthenticationException => "Its certificate is out of date, for another name, or under a root that is not trusted.",
            _ => fault.GetBaseException().Message,
        };
        return new(fault is InvalidDataException ? $"The journal in {Name} is damaged: {fault.Message}" : $"Cannot {verb} the journal in {Name}: {cause}", fault);
    }

    /// <param name="work">It runs again if a pooled connection turns out to be dead.</param>
    internal T Use<T>(string verb, Func<NpgsqlConnection, T> work)
    {
        for (var isFirstTry = true; ; isFirstTry = false)
        {
            NpgsqlConnection? connection = null;
            try
            {
                return work(connection = Source.OpenConnection());
            }
            catch (Exception fault) when (IsFault(fault))
            {
                if (!isFirstTry || !WasCut(connection, fault))
                {
                    throw Cannot(verb, fault);
                }

                Source.Clear();
            }
            finally
            {
                connection?.Dispose();
            }
        }
    }

    private static NpgsqlDataSource Build(string connectionString)
    {
        try
        {
            var builder = new NpgsqlDataSourceBuilder(Defaults + connectionString).ConfigureTypeLoading(types => types.EnableTypeLoading(false));
            var settings = builder.ConnectionStringBuilder;

            // With a semicolon left out, or a URL for a host, the password would be shown as part of a name.
            var names = $"{settings.Host} {settings.Database} {settings.Username}";
            return names.Contains('=', StringComparison.Ordinal) || names.Contains("://", StringComparison.Ordinal) ? throw new FormatException() : builder.Build();
        }
        catch (Exception fault) when (fault is ArgumentException or FormatException or KeyNotFoundException or OverflowException or InvalidCastException or NotSupportedException)
        {
            // The cause is left out, since it quotes the string.
            throw new StreamDetectException("The PostgreSQL connection string is malformed. Its form is Host=HOST;Port=5432;Database=NAME;Username=USER;Password=PASSWORD.");
        }
    }
}
