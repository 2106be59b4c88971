using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Configuration;
using Npgsql;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Server.Settings;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Tests.Cluster;

/// <summary>What names a host beyond loopback is only parsed.</summary>
public sealed class ClusterSettingsTests
{
    private const string RedisIsRemote = "names a server beyond loopback, and so needs ssl=true and a password";
    private const string PostgresIsRemote = "names a server beyond loopback, and so needs SSL Mode=VerifyFull, and a Password, Passfile or SSL Certificate";
    private const string Malformed = "is malformed: its form is";

    [Theory]
    [InlineData("Tls needs a Certificate and an Authority, since Cluster:Address is 192.0.2.1, which is not loopback", "Cluster:Address=192.0.2.1")]
    [InlineData("Tls needs a Certificate and an Authority, since Cluster:Address is 2001:db8::1,", "Cluster:Address=2001:db8::1")]
    [InlineData("Tls needs a Certificate and an Authority, since Authentication:Required is true", "Authentication:Required=true")]
    [InlineData("Tls needs a Certificate and an Authority, since Authentication:Required is true", "Authentication:Oidc:Authority=https://login.example")]
    [InlineData("Tls:Certificate is of no use without Authority", "Cluster:Tls:Certificate=node.pfx", "Cluster:Tls:Password=secret")]
    [InlineData("Tls:Authority is of no use without Certificate", "Cluster:Tls:Authority=root.pem")]
    [InlineData("Tls:Certificate is missing", "Cluster:Tls:Password=secret")]
    [InlineData("Tls must be an object", "Cluster:Tls=true")]
    [InlineData("Tls:Pasword is not a setting", "Cluster:Tls:Pasword=secret")]
    [InlineData("Address is 0.0.0.0, but must be the one address", "Cluster:Address=0.0.0.0")]
    [InlineData("Address is ::, but must be the one address", "Cluster:Address=::")]
    [InlineData("Address is 'node-1', not an IP address", "Cluster:Address=node-1")]
    [InlineData("Port is '70000', not a port", "Cluster:Port=70000")]
    [InlineData("Port and GrpcPort are both 8711", "Cluster:Port=8711")]
    [InlineData("Port and HttpPort are both 8712", "HttpPort=8712")]
    [InlineData("Node must be at most 64 letters", "Cluster:Node=two\nlines")]
    [InlineData("Redis is missing", "Cluster:Redis=")]
    [InlineData("Postgres is missing", "Cluster:Postgres= ")]
    public void A_bad_value_is_named_without_a_password(string mention, params string[] settings) => AssertRefused(mention, settings);

    [Theory]
    [InlineData("Redis", RedisIsRemote, "192.0.2.1:6379,password=secret")]
    [InlineData("Redis", RedisIsRemote, "192.0.2.1:6379,ssl=true")]
    [InlineData("Redis", RedisIsRemote, "127.0.0.1:6379,redis.example:6379,password=secret")]
    [InlineData("Redis", RedisIsRemote, "localhost.example,password=secret")]
    [InlineData("Redis", RedisIsRemote, "localhost,serviceName=ward,password=secret")]
    [InlineData("Redis", RedisIsRemote, "localhost,tunnel=http:proxy.example:3128,password=secret")]
    [InlineData("Redis", Malformed, "redis://ward:secret@localhost:6379")]
    [InlineData("Redis", Malformed, "localhost:6379;password=secret")]
    [InlineData("Redis", Malformed, "localhost:6379,ssl=true password=secret")]
    [InlineData("Redis", Malformed, "localhost:6379,pasword=secret")]
    [InlineData("Redis", Malformed, "localhost:99999,password=secret")]
    [InlineData("Redis", Malformed, "password=secret")]
    [InlineData("Redis", Malformed, "192.0.2.1:6379,ssl=true,password=top,secret")]
    [InlineData("Postgres", PostgresIsRemote, "Host=192.0.2.1;Password=secret")]
    [InlineData("Postgres", PostgresIsRemote, "Host=192.0.2.1;Password=secret;SSL Mode=Require")]
    [InlineData("Postgres", PostgresIsRemote, "Host=192.0.2.1;Password=secret;SSL Mode=VerifyCA")]
    [InlineData("Postgres", PostgresIsRemote, "Host=192.0.2.1;SSL Mode=VerifyFull")]
    [InlineData("Postgres", PostgresIsRemote, "Host=localhost,db.example;Password=secret")]
    [InlineData("Postgres", PostgresIsRemote, "Host=localhost;Server=db.example;Password=secret")]
    [InlineData("Postgres", Malformed, "postgres://ward:secret@localhost/ward")]
    [InlineData("Postgres", Malformed, "host=localhost password=secret")]
    [InlineData("Postgres", Malformed, "Host=localhost;Password=top;secret")]
    [InlineData("Postgres", Malformed, "Host=localhost;Port=secret")]
    [InlineData("Postgres", Malformed, "Password=secret")]
    public void A_refused_connection_string_is_neither_quoted_nor_left_for_a_checkup_to_use(string server, string mention, string text)
    {
        AssertRefused($"{server} {mention}", $"Cluster:{server}={text}");
        Assert.Null(SettingsParser.Parse(Given($"Cluster:{server}={text}"), faults: []).Cluster);
    }

    [Theory]
    [InlineData("Cluster:Redis=!/run/redis.sock", "Cluster:Postgres=Host=/run/postgresql")]
    [InlineData("Cluster:Redis=[::1]:6379,defaultDatabase=1", "Cluster:Postgres=Host=[::1]:5432,LOCALHOST:5433", "Cluster:Address=::1")]
    [InlineData("Cluster:Redis=one.example:6379,two.example:6379,ssl=true,password=a=b", "Cluster:Postgres=Host=db.example;SSL Mode=VerifyFull;Passfile=pgpass")]
    [InlineData("Cluster:Address=192.0.2.1", "Authentication:Required=true", "Cluster:Tls:Certificate=node.pem", "Cluster:Tls:Authority=root.pem")]
    public void What_is_local_or_protected_is_accepted(params string[] settings) => Assert.NotNull(SettingsParser.Parse(Given(settings)).Cluster);

    [Fact]
    public void All_that_a_cluster_in_clear_lacks_is_named_at_once() => Assert.All(
        ["Tls needs", $"Redis {RedisIsRemote}", $"Postgres {PostgresIsRemote}"],
        (string mention) => AssertRefused(mention, "Cluster:Address=192.0.2.2", "Cluster:Redis=192.0.2.1", "Cluster:Postgres=Host=192.0.2.1"));

    [Theory]
    [InlineData("", "root.pem")]
    [InlineData(";Root Certificate=hospital.pem", "hospital.pem")]
    public void The_authority_vouches_for_PostgreSQL_unless_another_is_named(string option, string root)
    {
        var settings = SettingsParser.Parse(Given($"Cluster:Postgres=Host=db.example;Password='a;b';SSL Mode=VerifyFull{option}", "Cluster:Tls:Certificate=node.pem", "Cluster:Tls:Authority=root.pem"));

        var used = new NpgsqlConnectionStringBuilder(settings.Cluster!.Postgres);
        Assert.Equal((root, "a;b", SslMode.VerifyFull), (used.RootCertificate, used.Password, used.SslMode));
    }

    [Fact]
    public async Task A_refused_node_has_called_neither_server()
    {
        using var ward = new TestWard();
        using var servers = new TcpListener(IPAddress.Loopback, 0);
        servers.Start();
        (ward.Setting["Cluster__Redis"], ward.Setting["Cluster__Postgres"]) = ($"{servers.LocalEndpoint},password=secret", $"Host={servers.LocalEndpoint};Password=secret");
        (ward.Setting["Cluster__Port"], ward.Setting["Authentication__Required"]) = ("0", "true");

        var outcome = await ward.Start("serve", "--data", ward.Folder.PathOf("data")).WaitForExitAsync();

        outcome.AssertFailsInOneLine("StreamDetect:Cluster:Tls needs");
        Assert.DoesNotContain("secret", outcome.ToString(), StringComparison.Ordinal);
        Assert.False(servers.Pending());
    }

    private static void AssertRefused(string mention, params string[] settings)
    {
        var fault = Assert.Throws<StreamDetectException>(() => SettingsParser.Parse(Given(settings)));

        Assert.Contains($"StreamDetect:Cluster:{mention}", fault.Message, StringComparison.Ordinal);
        Assert.DoesNotContain("secret", fault.ToString(), StringComparison.Ordinal);
    }

    private static IConfiguration Given(params string[] settings)
    {
        string[] all = ["Cluster:Redis=127.0.0.1:6379,password=secret", "Cluster:Postgres=Host=127.0.0.1;Password=secret", .. settings];
        return new ConfigurationBuilder().AddCommandLine([.. all.Select(setting => $"StreamDetect:{setting}")]).Build();
    }
}
