using StreamDetect.Signal;

namespace StreamDetect.Cli.Tests.Forwarding;

/// <summary>These only parse: nothing is sent.</summary>
public sealed class ForwardSettingsTests
{
    [Theory]
    [InlineData("Webhook:Url would send alarms over the network in clear", "Webhook:Url=http://secret.example/secret")]
    [InlineData("Alertmanagers:0:Url would send alarms over the network in clear", "Alertmanagers:0=http://localhost.secret.example")]
    [InlineData("Webhook:Url is not an address", "Webhook:Url=secret.example/secret")]
    [InlineData("Webhook:Url is not an address", "Webhook:Url=/secret")]
    [InlineData("Webhook:Url is missing", "Webhook:Token=secret")]
    [InlineData("Webhook must be an object", "Webhook=https://secret.example")]
    [InlineData("Alertmanagers is a text, which may be one item or several", "Alertmanagers=https://a:secret@one.example,https://two.example")]
    [InlineData("Token holds a space", "Webhook:Url=https://pager.example", "Webhook:Token=Bearer secret")]
    [InlineData("Token cannot go with a user", "Webhook:Url=https://a:secret@pager.example", "Webhook:Token=secret")]
    [InlineData("CaFile has no effect", "Webhook:Url=http://localhost/secret", "Webhook:CaFile=ca.pem")]
    [InlineData("CaFile names absent.pem, which cannot be read", "Webhook:Url=https://pager.example/secret", "Webhook:CaFile=absent.pem")]
    [InlineData("Alertmanagers:0:Tokn is not a setting", "Alertmanagers:0:Url=https://one.example", "Alertmanagers:0:Tokn=secret")]
    public void A_fault_is_named_without_its_secret(string mention, params string[] settings)
    {
        var message = Assert.Throws<StreamDetectException>(() => ForwardScene.Parse(Pairs(settings))).Message;

        Assert.Contains(mention, message, StringComparison.Ordinal);
        Assert.DoesNotContain("secret", message, StringComparison.Ordinal);
    }

    [Fact]
    public void Nothing_is_forwarded_by_default_nor_by_a_demo_or_a_bench()
    {
        var ward = ForwardScene.Parse(Pairs("Webhook:Url=https://pager.example", "Alertmanagers:0=https://one.example", "Alertmanagers:1:Url=http://[::1]:1")) with { HttpPort = 0, GrpcPort = 0 };

        Assert.Equal(("pager.example", 2), (ward.Forward.Webhook?.Url.Host, ward.Forward.Alertmanagers.Count));
        Assert.All([ForwardScene.Parse([]), ward.ForDemo("data"), ward.ForBench("data")], quiet => Assert.True(quiet.Forward is { Webhook: null, Alertmanagers: [] }));
    }

    private static IEnumerable<KeyValuePair<string, string?>> Pairs(params string[] settings) =>
        settings.Select(setting => setting.Split('=', 2)).Select(pair => KeyValuePair.Create(pair[0], (string?)pair[1]));
}
