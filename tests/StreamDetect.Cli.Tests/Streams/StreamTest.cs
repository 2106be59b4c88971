using StreamDetect.Lsl;

namespace StreamDetect.Cli.Tests.Streams;

/// <summary>A loopback range of the test's own, shared with the programs that it starts.</summary>
public abstract class StreamTest : IDisposable
{
    private readonly LslSandbox sandbox = new();
    private readonly CancellationTokenSource patience = new(TimeSpan.FromMinutes(3));

    protected LslConfig Config => LslConfig.Load(sandbox.ConfigPath);

    protected CancellationToken Patience => patience.Token;

    private protected ScratchFolder Folder { get; } = new();

    private protected IReadOnlyDictionary<string, string> Variables => sandbox.Environment;

    public void Dispose()
    {
        sandbox.Dispose();
        patience.Dispose();
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected ChildProcess Start(params string[] arguments) => new("streamdetect", arguments, Variables);

    private protected async Task<Outcome> RunAsync(params string[] arguments)
    {
        using var child = Start(arguments);
        return await child.WaitForExitAsync();
    }

    /// <summary>Reads the only stream until it closes, or until there are enough samples.</summary>
    protected async Task<(StreamInfo Info, List<float> Values, List<double> Stamps)> ReceiveAsync(int enough = int.MaxValue)
    {
        var found = await new StreamResolver(Config).FindAsync(cancellation: Patience);
        using var inlet = await StreamInlet.ConnectAsync(found, new InletOptions { ConnectTimeout = Timeout.InfiniteTimeSpan }, Patience);
        var (values, stamps) = (new float[500 * found.ChannelCount], new double[500]);
        var all = (inlet.Info, Values: new List<float>(), Stamps: new List<double>());
        while (all.Stamps.Count < enough && await inlet.ReadAsync<float>(values, stamps, Patience) is > 0 and var count)
        {
            all.Values.AddRange(values.AsSpan(0, count * found.ChannelCount));
            all.Stamps.AddRange(stamps.AsSpan(0, count));
        }

        return all;
    }
}
