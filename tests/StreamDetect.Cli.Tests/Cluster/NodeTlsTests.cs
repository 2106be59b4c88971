namespace StreamDetect.Cli.Tests.Cluster;

public sealed class NodeTlsTests : IDisposable
{
    private readonly TestCluster cluster = new();

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public void Dispose() => cluster.Dispose();

    [Fact]
    public async Task Nodes_serve_each_others_beds_over_TLS()
    {
        cluster.UseTls();
        await cluster.StartAsync("a", "b");
        cluster.OpenBeds(2, speed: 4);
        await cluster.SettledAsync();
        foreach (var (asked, owner) in cluster.Nodes.Zip(cluster.Nodes.AsEnumerable().Reverse()))
        {
            Assert.NotEmpty((await asked.Beds.ReadSignalAsync(new() { Bed = Assert.Single(await owner.AnalysingAsync()) }, cancellationToken: Cancel)).Signal.Runs);
        }
    }
}
