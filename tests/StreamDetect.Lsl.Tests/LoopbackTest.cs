using System.Net;
using System.Net.Sockets;
using System.Numerics;

namespace StreamDetect.Lsl.Tests;

/// <summary>Real sockets, in a loopback range of the test's own.</summary>
public abstract class LoopbackTest : IDisposable
{
    private readonly LslSandbox sandbox = new();
    private readonly CancellationTokenSource patience = new(TimeSpan.FromMinutes(2));
    private readonly List<IDisposable> owned = [];

    protected LoopbackTest() => Config = LslConfig.Load(sandbox.ConfigPath);

    protected static StreamInfo Eeg { get; } = new("Bed 1", "EEG", 3, 256);

    protected LslConfig Config { get; }

    protected CancellationToken Patience => patience.Token;

    public void Dispose()
    {
        owned.ForEach(part => part.Dispose());
        patience.Dispose();
        sandbox.Dispose();
        GC.SuppressFinalize(this);
    }

    protected T Own<T>(T part)
        where T : IDisposable
    {
        owned.Add(part);
        return part;
    }

    protected StreamOutlet Offer(StreamInfo info, OutletOptions? options = null) => Own(new StreamOutlet(info, Config, options));

    protected async Task<StreamInlet> ConnectAsync(StreamInfo stream, InletOptions? options = null) =>
        Own(await StreamInlet.ConnectAsync(stream, options ?? new InletOptions { ConnectTimeout = Timeout.InfiniteTimeSpan }, Patience));

    protected Socket Udp(int port = 0)
    {
        var socket = Own(new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp));
        socket.Bind(new IPEndPoint(IPAddress.Loopback, port));
        return socket;
    }

    protected async Task<(T[] Values, double[] Stamps)> ReadToEndAsync<T>(StreamInlet inlet, int bufferSamples = 1000)
        where T : unmanaged, INumberBase<T>
    {
        var (values, stamps) = (new T[bufferSamples * inlet.Info.ChannelCount], new double[bufferSamples]);
        var (allValues, allStamps) = (new List<T>(), new List<double>());
        while (await inlet.ReadAsync<T>(values, stamps, Patience) is > 0 and var count)
        {
            allValues.AddRange(values.AsSpan(0, count * inlet.Info.ChannelCount));
            allStamps.AddRange(stamps.AsSpan(0, count));
        }

        return ([.. allValues], [.. allStamps]);
    }

    protected async Task<(string[] Values, double[] Stamps)> ReadStringsToEndAsync(StreamInlet inlet)
    {
        var (sample, stamp) = (new string[inlet.Info.ChannelCount], new double[1]);
        var (values, stamps) = (new List<string>(), new List<double>());
        while (await inlet.ReadStringsAsync(sample, stamp, Patience) > 0)
        {
            values.AddRange(sample);
            stamps.Add(stamp[0]);
        }

        return ([.. values], [.. stamps]);
    }

    /// <summary>Sends a request to an outlet's data port, and gives the answer up to the close or the length expected.</summary>
    protected async Task<byte[]> AskAsync(StreamOutlet outlet, byte[] request, int expectedBytes = 1 << 16)
    {
        var client = Own(new TcpClient(AddressFamily.InterNetwork));
        await client.ConnectAsync(IPAddress.Loopback, outlet.Info.Ports.Data, Patience);
        await client.GetStream().WriteAsync(request, Patience);
        var answer = new byte[expectedBytes];
        return answer[..await client.GetStream().ReadAtLeastAsync(answer, expectedBytes, throwOnEndOfStream: false, Patience)];
    }
}
