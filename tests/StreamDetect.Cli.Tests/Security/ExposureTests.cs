using Microsoft.Extensions.Configuration;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Server.Settings;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Tests.Security;

public sealed class ExposureTests : WardTest
{
    [Theory]
    [InlineData("Address=0.0.0.0", "without StreamDetect:Tls:Certificate and StreamDetect:Authentication:Required")]
    [InlineData("Address=:: Tls:Certificate=a.pem", "without StreamDetect:Authentication:Required")]
    [InlineData("Address=0.0.0.0 Authentication:Required=true", "without StreamDetect:Tls:Certificate the")]
    [InlineData("Authentication:Required=maybe", "not true or false")]
    [InlineData("Tls:Key=a.key", "Tls:Certificate is missing")]
    [InlineData("Authentication:Oidc:Authority=http://provider.invalid", "not an https address; StreamDetect:Authentication:Oidc:Audience is missing")]
    [InlineData("Authentication:Required=false Authentication:Oidc:Audience=ward", "no effect")]
    public void Unsafe_settings_are_refused_by_name(string settings, string mention)
    {
        var given = new ConfigurationBuilder().AddCommandLine([.. settings.Split(' ').Select(setting => $"StreamDetect:{setting}")]).Build();

        Assert.Contains(mention, Assert.Throws<StreamDetectException>(() => SettingsParser.Parse(given)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_certificate_that_cannot_be_used_is_named()
    {
        var authority = new TestAuthority(Ward.Folder);
        (string File, string? Key, string? Password)[] unusable =
            [(authority.PfxFile, null, "wrong"), (authority.PemFile, null, null), (authority.RootFile, authority.KeyFile, null), (Ward.Folder.PathOf("absent"), null, null)];

        Assert.All(unusable, tls => Assert.Contains(
            tls.File, Assert.Throws<StreamDetectException>(new TlsSettings(tls.File, tls.Key, tls.Password).Load).Message, StringComparison.Ordinal));
    }

    [Fact]
    public async Task Off_loopback_the_example_settings_serve_and_a_token_never_goes_in_clear()
    {
        const string Unshare = "/usr/bin/unshare";
        Outside.Require(File.Exists(Unshare) && (await ChildProcess.RunAsync(Unshare, "-rn", "/bin/sh", "-c", "PATH=$PATH:/usr/sbin; ip link set lo up")).ExitCode == 0, "no network namespace can be made");
        var authority = new TestAuthority(Ward.Folder);
        Dictionary<string, string> variables = new(Ward.Variable)
        {
            ["StreamDetect__Tls__Certificate"] = authority.PemFile,
            ["StreamDetect__Tls__Key"] = authority.KeyFile,
            ["STREAMDETECT_CA_FILE"] = authority.RootFile,
        };
        const string Script = """
            PATH=$PATH:/usr/sbin; ip link set lo up; ip address add 192.0.2.1/32 dev lo
            export STREAMDETECT_TOKEN=$("$0" token create nurse --role clinician --data "$1")
            "$0" serve --config "$2" --data "$1" 2>&1 | while read -r line; do
              case $line in *Listening*) for scheme in http https; do "$0" ack x --server $scheme://192.0.2.1:8711; done; echo over >&2;; esac
            done
            echo over >&2
            """;
        string[] arguments = [Path.Combine(AppContext.BaseDirectory, "streamdetect"), Ward.Folder.PathOf("data"), Path.Combine(Outside.RepositoryRoot, "docs/examples/network.json")];
        using var inside = new ChildProcess(Unshare, ["-rn", "/bin/sh", "-c", Script, .. arguments], variables);

        await inside.WaitForLineAsync(line => line == "over");

        Assert.Matches("in clear to http://192.0.2.1.*\n.*There is no such alarm", inside.Error);
    }
}
