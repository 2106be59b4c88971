using System.Text.RegularExpressions;
using StreamDetect.Cli.Tests.Ward;

namespace StreamDetect.Cli.Tests.Cluster;

public sealed partial class ClusterScriptTests : WardTest
{
    private static readonly string Script = Path.Combine(Outside.RepositoryRoot, "systemd/cluster.sh");

    [Fact]
    public async Task Three_nodes_form_a_cluster_and_a_signal_leaves_nothing()
    {
        // Either would spoil the start, if the script passed it on.
        (Ward.Variable["StreamDetect__Cluster__Port"], Ward.Variable["Logging__LogLevel__Default"]) = ("none", "None");
        var script = await StartAsync();
        await script.WaitForLineAsync(line => line.StartsWith("Ready.", StringComparison.Ordinal));

        using var http = new HttpClient(new HttpClientHandler { UseProxy = false });
        var pages = Page().Matches(script.Output).Select(match => new Uri(new Uri(match.Groups[1].Value), "metrics")).ToList();
        Assert.Equal(3, pages.Count);
        await TestWard.UntilAsync(async () => (await Task.WhenAll(pages.Select(page => http.GetStringAsync(page, Cancel)))).All(text => text.Contains("\nstreamdetect_cluster_nodes 3\n", StringComparison.Ordinal)));
        var folder = Folder().Match(script.Error).Value;
        Assert.InRange(ProcessesIn(folder).Count, 8, int.MaxValue);

        await script.SignalAsync("TERM");

        Assert.Equal(0, (await script.WaitForExitAsync()).ExitCode);
        AssertGone(folder);
    }

    [Fact]
    public async Task A_node_that_fails_ends_the_servers_too_and_has_the_last_word()
    {
        Ward.Variable["StreamDetect__Provider"] = "abacus";

        var outcome = await (await StartAsync()).WaitForExitAsync();

        Assert.Equal(1, outcome.ExitCode);
        Assert.Matches("Provider is 'abacus'.*\nerror: node-1 has failed", outcome.Error);
        AssertGone(Folder().Match(outcome.Error).Value);
    }

    [Theory]
    [InlineData("--program")]
    [InlineData("--beds")]
    public async Task A_wrong_call_gets_the_usage(string argument) =>
        Assert.True(await ChildProcess.RunAsync(Script, argument) is { ExitCode: 2, Output: "" } outcome && outcome.Error.StartsWith("Usage:", StringComparison.Ordinal));

    private static void AssertGone(string folder)
    {
        Assert.NotEmpty(folder);
        Assert.Empty(ProcessesIn(folder));
        Assert.False(Path.Exists(folder));
    }

    /// <summary>All that the script starts works in its folder, or below.</summary>
    private static List<string> ProcessesIn(string folder) => [.. Directory.GetDirectories("/proc").Where(process =>
    {
        try
        {
            return new FileInfo($"{process}/cwd").LinkTarget?.StartsWith(folder, StringComparison.Ordinal) == true;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    })];

    private async Task<ChildProcess> StartAsync()
    {
        var servers = await ChildProcess.RunAsync("/bin/sh", "-c", "command -v redis-server && (command -v initdb || ls /usr/lib/postgresql/*/bin/initdb)");
        Outside.Require(servers.ExitCode == 0, "redis-server or PostgreSQL is absent");
        return Ward.Own(new ChildProcess(Script, ["--program", Path.Combine(AppContext.BaseDirectory, "streamdetect")], Ward.Variable));
    }

    [GeneratedRegex(@"/tmp/streamdetect-cluster\.\w+")]
    private static partial Regex Folder();

    [GeneratedRegex(@"^node-\d  page (\S+)  gRPC \S+  pid \d+$", RegexOptions.Multiline)]
    private static partial Regex Page();
}
