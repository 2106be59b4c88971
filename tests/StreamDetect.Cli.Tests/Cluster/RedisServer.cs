namespace StreamDetect.Cli.Tests.Cluster;

/// <summary>A private Redis on a free loopback port. It stores nothing, so it comes back empty.</summary>
internal sealed class RedisServer : IDisposable
{
    private static readonly string? Program = Environment.GetEnvironmentVariable("PATH")?.Split(':').Select(folder => $"{folder}/redis-server").FirstOrDefault(File.Exists);

    private readonly KeptPort port = new();
    private ChildProcess? server;

    public RedisServer() => Outside.Require(Program is not null, "redis-server is absent");

    public int Port => port.Number;

    public async Task StartAsync(params string[] options)
    {
        server = new ChildProcess(Program!, ["--bind", "127.0.0.1", "--port", $"{Port}", "--save", "", .. options]);
        await server.WaitForLineAsync(line => line.Contains("Ready to accept connections", StringComparison.Ordinal));
    }

    public Task SignalAsync(string signal) => server!.SignalAsync(signal);

    public void Stop()
    {
        server?.Dispose();
        server = null;
    }

    public void Dispose()
    {
        Stop();
        port.Dispose();
    }
}
