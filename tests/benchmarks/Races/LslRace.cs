using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using StreamDetect.Lsl;
using StreamDetect.Signal;

namespace StreamDetect.Benchmarks;

/// <summary>A burst of float samples from another process, on loopback, in wall time. Each side's figure is the median of its bursts.</summary>
internal sealed class LslRace : IRace
{
    /// <summary>Makes the program this race's sender.</summary>
    public const string SenderFlag = "--lsl-sender";

    private const int Channels = 64;
    private const int Samples = 320_000;
    private const int SamplesPerPush = 32;
    private const int SamplesPerRead = 1024;
    private const int RateHz = 500;
    private const int Bursts = 5;

    private static readonly TimeSpan WholeBurst = TimeSpan.FromSeconds((Samples / RateHz) + 1);

    public string Name => "lsl";

    /// <summary>Sends a burst for each line of input.</summary>
    public static int Send(string port)
    {
        using var outlet = new StreamOutlet(
            new StreamInfo("bench", "EEG", Channels, RateHz), Config(int.Parse(port, CultureInfo.InvariantCulture)), new OutletOptions { MaxBuffered = WholeBurst });
        var chunk = new float[SamplesPerPush * Channels];
        Console.WriteLine("ready");
        while (Console.ReadLine() is not null)
        {
            for (var sent = 0; sent < Samples; sent += SamplesPerPush)
            {
                outlet.Push<float>(chunk, LslClock.Now);
            }
        }

        return 0;
    }

    public IEnumerable<Lap> Run(Peers peers) =>
        [new Lap($"Send {Samples:N0} samples of {Channels} channels over LSL", ReceiveAsync().GetAwaiter().GetResult(), TimePeer(peers), Goal: 2)];

    private static LslConfig Config(int port) =>
        new() { Scope = ResolveScope.Machine, SessionId = $"race-{port}", MulticastPort = port, BasePort = port, PortRange = 1 };

    private static double Median(IEnumerable<double> times) => times.Order().ElementAt(Bursts / 2);

    private static int FreePort()
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return ((IPEndPoint)socket.LocalEndPoint!).Port;
    }

    private static async Task<double> ReceiveAsync()
    {
        var port = FreePort();
        var program = Path.ChangeExtension(typeof(LslRace).Assembly.Location, null);
        using var sender = Process.Start(new ProcessStartInfo(program, [SenderFlag, $"{port}"]) { RedirectStandardInput = true, RedirectStandardOutput = true })!;
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        try
        {
            _ = await sender.StandardOutput.ReadLineAsync(patience.Token) ?? throw new StreamDetectException("The sender did not start.");
            var stream = await new StreamResolver(Config(port)).FindAsync(cancellation: patience.Token);
            var (values, stamps, times) = (new float[SamplesPerRead * Channels], new double[SamplesPerRead], new List<double>());
            while (times.Count < Bursts)
            {
                using var inlet = await StreamInlet.ConnectAsync(stream, new InletOptions { MaxBuffered = WholeBurst }, patience.Token);
                var start = Stopwatch.GetTimestamp();
                await sender.StandardInput.WriteLineAsync();
                for (var received = 0; received < Samples;)
                {
                    received += await inlet.ReadAsync<float>(values, stamps, patience.Token) is > 0 and var count
                        ? count
                        : throw new StreamDetectException($"Only {received} of {Samples} samples arrived.");
                }

                times.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
            }

            return Median(times);
        }
        finally
        {
            sender.StandardInput.Close();
            await sender.WaitForExitAsync();
        }
    }

    private static PeerTime? TimePeer(Peers peers)
    {
        if (peers.AreLeftOut)
        {
            return null;
        }

        // The run for latency that follows each burst is cut short, since it is not raced.
        var bursts = Enumerable.Range(0, Bursts)
            .Select(_ => JsonElement.Parse(peers.AskWithoutNetwork("lsl/peer.py", "bench", "--channels", $"{Channels}", "--seconds", "0.05"))).ToArray();
        return new PeerTime($"liblsl ({bursts[0].GetProperty("library")})", Median(bursts.Select(burst => 1000.0 * Samples / burst.GetProperty("samples_per_s").GetDouble())));
    }
}
