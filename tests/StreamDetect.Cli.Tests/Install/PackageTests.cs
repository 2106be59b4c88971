using System.Text.RegularExpressions;

namespace StreamDetect.Cli.Tests.Install;

/// <summary>The quick checks. tests/install/check.sh builds and installs the real packages.</summary>
public sealed partial class PackageTests : IDisposable
{
    private const string Analyze = "/usr/bin/systemd-analyze";
    private const string Lintian = "/usr/bin/lintian";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task The_unit_passes_verification_with_an_exposure_under_two_and_a_half()
    {
        Outside.Require(File.Exists(Analyze), "systemd is absent");
        var unit = folder.Write("streamdetect.service", Read("systemd/streamdetect.service").Replace("/opt/streamdetect/", AppContext.BaseDirectory, StringComparison.Ordinal));

        var security = await ChildProcess.RunAsync(Analyze, "security", "--offline=true", "--threshold=24", unit);

        Assert.Equal(new Outcome(0, "", ""), await ChildProcess.RunAsync(Analyze, "verify", unit));
        Assert.True(security.ExitCode == 0, security.Output + security.Error);
    }

    [Fact]
    public async Task The_Debian_package_of_a_small_tree_passes_lintian_and_owns_no_state()
    {
        Outside.Require(File.Exists(Lintian) && File.Exists("/usr/bin/dpkg-shlibdeps"), "lintian or dpkg-dev is absent");
        const string Build = """
            set -e; cd "$1"; tree=$2/tree
            cp -r "$3/streamdetect" LICENSE src/Notices/NOTICE.txt README.md proto systemd systemd/monitoring "$tree"
            systemd/debian/build.sh "$tree" 1.2.3-rc1 "$2"
            """;
        folder.Write("tree/THIRD-PARTY-NOTICES.txt", "Listed 1.0\n\f\nIts licence in full\n");
        folder.Write("tree/docs/install.md", "# Install\n");

        var built = await ChildProcess.RunAsync("/bin/sh", "-c", Build, "sh", Outside.RepositoryRoot, folder.Root, AppContext.BaseDirectory);
        Assert.True(built.ExitCode == 0, built.Error);
        var package = folder.PathOf("streamdetect_1.2.3~rc1_amd64.deb");
        var lintian = await ChildProcess.RunAsync(Lintian, "--fail-on", "error", package);
        await ChildProcess.RunAsync("/usr/bin/dpkg-deb", "--raw-extract", package, folder.PathOf("root"));

        Assert.True(lintian.ExitCode == 0, lintian.Output + lintian.Error);
        Assert.False(Path.Exists(folder.PathOf("root/var")));
        Assert.Matches(@"\nDepends: libc6 .*libstdc\+\+6 .*libssl3", Packed("DEBIAN/control"));
        Assert.Equal(Read("systemd/appsettings.json"), Packed(Packed("DEBIAN/conffiles").Trim('/', '\n')));
        Assert.Matches("(?s)NON-COMMERCIAL.*MIT License.*Listed 1.0", Packed("usr/share/doc/streamdetect/copyright"));
        Assert.Contains("ExecStart=/usr/lib/streamdetect/streamdetect serve", Packed("usr/lib/systemd/system/streamdetect.service"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_man_page_names_every_command()
    {
        var help = await ChildProcess.RunAsync("streamdetect", "--help");

        List<string> commands = [.. Command().Matches(help.Output).Select(match => match.Value)];

        Assert.Contains("serve", commands);
        Assert.All(commands, command => Assert.Matches($@"\n\.BR? (.* )?{command}\b", Read("systemd/debian/streamdetect.1")));
    }

    private static string Read(string path) => File.ReadAllText(Path.Combine(Outside.RepositoryRoot, path));

    [GeneratedRegex("(?<=\n  )[a-z]+")]
    private static partial Regex Command();

    private string Packed(string path) => File.ReadAllText(folder.PathOf($"root/{path}"));
}
