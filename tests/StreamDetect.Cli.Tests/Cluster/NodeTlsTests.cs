using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using Microsoft.AspNetCore.Connections;
using StreamDetect.Cli.Tests.Security;
using StreamDetect.Server.Cluster;
using StreamDetect.Server.Doctor;
using StreamDetect.Server.Settings;
using StreamDetect.Signal;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Cluster;

public sealed class NodeTlsTests
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Nodes_serve_each_others_beds_over_TLS_and_misfits_get_nothing_and_disturb_nobody()
    {
        using var cluster = new TestCluster();
        var (ours, theirs) = (cluster.UseTls(), new TestAuthority(cluster.Ward.Own(new ScratchFolder())));
        await cluster.StartAsync("a", "b");
        cluster.OpenBeds(2, speed: 4);
        var settled = await cluster.SettledAsync();
        var plain = Plain(cluster);
        var members = await ListedAsync(plain);

        var (foreign, expired, forServers) = (theirs.IssueFile("foreign"), ours.IssueFile("old", isExpired: true), ours.IssueFile("redis", isForServersOnly: true));
        var bothRoots = cluster.Ward.Folder.Write("roots.pem", $"{await File.ReadAllTextAsync(ours.RootFile, Cancel)}\n{await File.ReadAllTextAsync(theirs.RootFile, Cancel)}");
        await AssertRefusedAsync(plain, "uses TLS, but this node has no StreamDetect:Cluster:Tls");
        await AssertRefusedAsync(Using(foreign, theirs.RootFile), "has a certificate that does not chain to a root in StreamDetect:Cluster:Tls:Authority");
        await AssertRefusedAsync(Using(foreign, ours.RootFile), "CN=foreign in StreamDetect:Cluster:Tls:Certificate does not chain to a root");
        await AssertRefusedAsync(Using(expired, ours.RootFile), "is out of date: CN=old expired on");
        await AssertRefusedAsync(Using(forServers, ours.RootFile), "needs the extended key usages serverAuth and clientAuth");
        (cluster.Ward.Setting["Cluster__Tls__Certificate"], cluster.Ward.Setting["Cluster__Tls__Key"], cluster.Ward.Setting["Cluster__Tls__Authority"]) = (foreign, foreign, bothRoots);
        (await cluster.Ward.Start("serve", "--data", cluster.Ward.Folder.PathOf("misfit")).WaitForExitAsync()).AssertFailsInOneLine("refuses this node's certificate");

        // A node checks its own certificate first, so only a bare client shows that the members check it too.
        var member = IPEndPoint.Parse(members[0][1..members[0].LastIndexOf(':')]);
        Assert.True(await HearsAsync(member, ours, ours.IssueFile("fit")));
        await Assert.AllAsync([foreign, expired, forServers, null], async (string? certificate) => Assert.False(await HearsAsync(member, ours, certificate)));

        Assert.Equal(members, await ListedAsync(plain));
        Assert.Contains(ClusterCheck.Run(plain with { Endpoint = member }, DateTimeOffset.UtcNow), finding => finding.Message.Contains("Redis lists a node there", StringComparison.Ordinal));
        foreach (var (asked, owner) in cluster.Nodes.Zip(cluster.Nodes.AsEnumerable().Reverse()))
        {
            Assert.NotEmpty((await asked.Beds.ReadSignalAsync(new() { Bed = Assert.Single(await owner.AnalysingAsync()) }, cancellationToken: Cancel)).Signal.Runs);
            Assert.DoesNotContain(PostgresServer.Password, asked.Process.Output + asked.Process.Error, StringComparison.Ordinal);
        }

        Assert.DoesNotContain(cluster.Stations[0].Events, message => message.Sequence > settled && (message.Action?.Kind == ActionKind.BedMoved || message.Alarm?.Bed == ""));

        ClusterSettings Using(string certificate, string authority) => plain with { Tls = new(new(certificate, null, null), authority) };
    }

    [Fact]
    public async Task A_first_node_needs_the_journal_and_one_with_TLS_cannot_join_those_without()
    {
        using var cluster = new TestCluster();
        var (authority, plain) = (cluster.UseTls(), Plain(cluster));
        await cluster.Redis.StartAsync();

        await AssertRefusedAsync(plain with { Postgres = $"{plain.Postgres};Database=absent" }, "it would be the first node, and so needs the journal");
        await using var member = await JoinAsync(plain);

        // How the member hangs up differs from one try to the next.
        for (var tries = 0; tries < 10; tries++)
        {
            await AssertRefusedAsync(plain with { Tls = new(new(authority.PemFile, authority.KeyFile, null), authority.RootFile) }, "does not use TLS. Set StreamDetect:Cluster:Tls on every node");
        }
    }

    [Fact]
    public async Task A_node_without_TLS_dials_only_loopback()
    {
        var sockets = new NoSockets();
        var (dialer, local) = (new LoopbackDialer(sockets), new IPEndPoint(IPAddress.Loopback, 8712));

        await dialer.ConnectAsync(local, Cancel);
        await Assert.ThrowsAsync<ConnectionAbortedException>(async () => await dialer.ConnectAsync(IPEndPoint.Parse("192.0.2.1:8712"), Cancel));

        Assert.Equal([local], sockets.Dialled);
    }

    private static ClusterSettings Plain(TestCluster cluster) => new(cluster.Ward.Setting["Cluster__Redis"], cluster.Ward.Setting["Cluster__Postgres"], null, new(IPAddress.Loopback, 0));

    private static Task<ClusterNode> JoinAsync(ClusterSettings settings) => ClusterNode.JoinAsync(new() { Cluster = settings }, Task.CompletedTask, Cancel);

    private static async Task AssertRefusedAsync(ClusterSettings settings, string mention)
    {
        var fault = await Assert.ThrowsAnyAsync<StreamDetectException>(() => JoinAsync(settings));

        Assert.Contains(mention, fault.Message, StringComparison.Ordinal);
        Assert.DoesNotContain(PostgresServer.Password, fault.ToString(), StringComparison.Ordinal);
    }

    private static async Task<List<string>> ListedAsync(ClusterSettings settings)
    {
        await using var redis = await RedisConnection.OpenAsync(settings);
        return [.. (await RedisConnection.ListedAsync(redis)).Where(field => field.StartsWith('S')).Order()];
    }

    private static async Task<bool> HearsAsync(IPEndPoint member, TestAuthority authority, string? certificate)
    {
        using var client = new TcpClient();
        await client.ConnectAsync(member, Cancel);
        await using var stream = new SslStream(client.GetStream());
        var own = certificate is null ? null : SslStreamCertificateContext.Create(new TlsSettings(certificate, null, null).Load().Own, null, offline: true);
        try
        {
            await stream.AuthenticateAsClientAsync(new() { TargetHost = $"{member.Address}", CertificateChainPolicy = authority.Trust, ClientCertificateContext = own }, Cancel);
            return await stream.ReadAsync(new byte[1], Cancel) > 0;
        }
        catch (Exception fault) when (fault is IOException or AuthenticationException)
        {
            return false;
        }
    }

    private sealed class NoSockets : IConnectionFactory
    {
        public List<EndPoint> Dialled { get; } = [];

        public ValueTask<ConnectionContext> ConnectAsync(EndPoint endpoint, CancellationToken cancellationToken = default)
        {
            Dialled.Add(endpoint);
            return new(new DefaultConnectionContext());
        }
    }
}
