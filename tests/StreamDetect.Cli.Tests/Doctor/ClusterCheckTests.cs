using System.Net;
using System.Net.Sockets;
using StreamDetect.Cli.Tests.Cluster;
using StreamDetect.Cli.Tests.Security;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Server.Doctor;
using StreamDetect.Server.Settings;

namespace StreamDetect.Cli.Tests.Doctor;

/// <summary>A node that cannot join says the same of Redis as these findings do.</summary>
public sealed class ClusterCheckTests : WardTest
{
    private readonly TestAuthority authority;
    private readonly RedisServer redis;

    public ClusterCheckTests() => (authority, redis) = (new(Ward.Folder), Ward.Own(new RedisServer()));

    private ClusterSettings Sound => new(
        $"127.0.0.1:{redis.Port},ssl=true,password=secret", "", null, new(IPAddress.Loopback, 0), new(new(authority.PfxFile, null, TestAuthority.PfxPassword), authority.RootFile));

    [Fact]
    public async Task A_sound_node_passes_with_a_warning_that_its_certificate_ends_soon()
    {
        await StartRedisAsync();

        AssertFinds(Sound, "Warning .*CN=ward chains to the authority, and is valid until", "Ok Redis answers", "Ok .*any free port");
    }

    [Theory]
    [InlineData("password=not-the-secret", "refuses the user or password, or wants one")]
    [InlineData("password=", "refuses the user or password, or wants one")]
    [InlineData("sslHost=other.example", "has a certificate for another name")]
    [InlineData("ssl=false", "does not answer")]
    public async Task What_keeps_a_node_from_Redis_is_named(string option, string mention)
    {
        await StartRedisAsync();

        AssertFinds(Sound with { Redis = $"{Sound.Redis},{option}" }, "Warning", $"Fault .*Redis at 127.0.0.1:{redis.Port} {mention}", "Ok");
    }

    [Fact]
    public async Task Redis_under_another_authority_is_refused_or_refuses()
    {
        var other = new TestAuthority(Ward.Own(new ScratchFolder()));
        await StartRedisAsync(clients: other);

        AssertFinds(Sound with { Tls = new(new(other.PemFile, other.KeyFile, null), other.RootFile) }, "Warning", "Fault .*neither .*Authority nor the system vouches for", "Ok");
        AssertFinds(Sound, "Warning", "Fault .*Redis at .* refuses this node's certificate", "Ok");
    }

    [Fact]
    public async Task A_taken_port_is_a_fault_only_if_Redis_lists_no_node_there()
    {
        using var squatter = new TcpListener(IPAddress.Loopback, 0);
        squatter.Start();
        var plain = new ClusterSettings($"127.0.0.1:{redis.Port}", "", null, (IPEndPoint)squatter.LocalEndpoint);

        AssertFinds(plain, "Ok .*in clear", "Fault .*does not answer", "Warning .*already in use");
        await redis.StartAsync();
        AssertFinds(plain, "Ok .*in clear", "Ok Redis answers", "Fault .*already in use. StreamDetect:Cluster:Port");
    }

    [Fact]
    public void A_bad_certificate_is_the_only_fault()
    {
        (ClusterTlsSettings Tls, string Mention)[] unusable =
        [
            (new(new(authority.IssueFile("old", isExpired: true), null, null), authority.RootFile), "is out of date: CN=old"),
            (new(new(authority.PfxFile, null, "not-the-secret"), authority.RootFile), "Cannot use the certificate .*ward.pfx"),
            (Sound.Tls! with { AuthorityFile = authority.KeyFile }, "Cannot use .*ward.key, which .*Authority names: It holds no PEM certificate"),
            (Sound.Tls! with { AuthorityFile = Ward.Folder.PathOf("absent.pem") }, "Cannot use .*absent.pem"),
        ];

        Assert.All(unusable, bad => AssertFinds(Sound with { Tls = bad.Tls }, $"Fault .*{bad.Mention}", "Warning Redis was not asked", "Ok"));
    }

    private static void AssertFinds(ClusterSettings settings, params string[] patterns)
    {
        var report = string.Join('\n', ClusterCheck.Run(settings, DateTimeOffset.UtcNow).Select(finding => $"{finding.Severity} {finding.Message} {finding.Cure}"));

        Assert.Matches($"^{string.Join(".*\n", patterns)}.*$", report);
        Assert.DoesNotContain("secret", report, StringComparison.Ordinal);
    }

    private Task StartRedisAsync(TestAuthority? clients = null) => redis.StartAsync(
        "--port", "0", "--tls-port", $"{redis.Port}", "--tls-cert-file", authority.PemFile, "--tls-key-file", authority.KeyFile, "--tls-ca-cert-file", (clients ?? authority).RootFile, "--requirepass", "secret");
}
