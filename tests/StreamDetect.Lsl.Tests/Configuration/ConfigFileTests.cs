using System.Net;
using System.Text;

namespace StreamDetect.Lsl.Tests.Configuration;

public sealed class ConfigFileTests : IDisposable
{
    private const string Ward = """
        ; Ward 4
        [ports]
        BasePort = 17000
        PortRange=64
        IPv6 = disable

        [multicast]
        ResolveScope = link
        LinkAddresses = {224.0.0.183}
        Interfaces = {127.0.0.1}
        [lab]
        KnownPeers = {localhost, 127.0.0.2}
        SessionID = Säle
        [tuning]
        SmoothingHalftime = 2.5
        [log]
        level = -2
        """;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("utf-8", "\n")]
    [InlineData("utf-8", "\r")]
    [InlineData("utf-16", "  \r\n")]
    public void A_file_is_read_however_it_was_saved(string encoding, string lineEnd)
    {
        File.WriteAllText(folder.PathOf("cfg"), Ward.ReplaceLineEndings(lineEnd), Encoding.GetEncoding(encoding));
        var config = LslConfig.Load(folder.PathOf("cfg"));
        Assert.Equal((17000, 64, ResolveScope.Link, "Säle", 2.5), (config.BasePort, config.PortRange, config.Scope, config.SessionId, config.SmoothingHalftime.TotalSeconds));
        Assert.Equal(["localhost", "127.0.0.2"], config.KnownPeers);
        Assert.Equal([IPAddress.Loopback], config.Interfaces);
        Assert.Equal(["127.0.0.1", "224.0.0.183"], config.QueryAddresses.Where(address => config.Families.Contains(address.AddressFamily)).Select(address => $"{address}"));
    }

    [Fact]
    public void A_code_page_is_not_guessed()
    {
        File.WriteAllText(folder.PathOf("cfg"), Ward, Encoding.Latin1);
        Assert.Contains("line 13: SessionID is not UTF-8", Assert.Throws<LslException>(() => LslConfig.Load(folder.PathOf("cfg"))).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("[ports]\nBasePort = 1\nBasePort = 2", "line 3: BasePort is set twice")]
    [InlineData("[lab]\nSessionID =", "line 2: expected")]
    [InlineData("# no comment", "line 1: expected")]
    [InlineData("[multicast]\nResolveScope = machine ; quiet", "must be machine, link")]
    [InlineData("[multicast]\nresolvescope = machine", "must be written ResolveScope, under [multicast]")]
    [InlineData("[lab]\nResolveScope = machine", "must be written ResolveScope, under [multicast]")]
    [InlineData("[lab]\nKnownPeers = a, b", "a list such as {a, b}")]
    [InlineData("[ports]\nBasePort = 65530", "between 1 and 65535")]
    [InlineData("[tuning]\nUseProtocolVersion = 100", "110")]
    [InlineData("[multicast]\nResolveScope = machine\n[lab]\nKnownPeers = {amp.invalid}", "cannot use amp.invalid")]
    [InlineData("[multicast]\nResolveScope = machine\nAddressesOverride = {224.0.0.1}", "cannot use 224.0.0.1")]
    public void A_spoilt_file_is_an_error_and_never_the_defaults(string text, string reason)
    {
        var path = folder.Write("lsl_api.cfg", text);
        var message = Assert.Throws<LslException>(() => LslConfig.Load(path)).Message;
        Assert.StartsWith(path, message, StringComparison.Ordinal);
        Assert.Contains(reason, message, StringComparison.Ordinal);
    }

    [Fact]
    public void Each_scope_adds_its_addresses()
    {
        Assert.Equal([1, 5, 7, 8, 9], Enum.GetValues<ResolveScope>().Select(scope => new LslConfig { Scope = scope }.QueryAddresses.Count()));
        Assert.Contains(IPAddress.Parse("FF05:113D:6FDD:2C17:A643:FFE2:1BD1:3CD2"), new LslConfig().QueryAddresses);
    }
}
