using System.Text.RegularExpressions;
using Grpc.Net.Client;
using StreamDetect.Lsl;
using StreamDetect.Recordings;
using StreamDetect.Server.Streams;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Ward;

/// <summary>Real processes on loopback, with an LSL session, ports and a journal of their own.</summary>
internal sealed partial class TestWard : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly Stack<IDisposable> owned = [];

    public TestWard()
    {
        var sandbox = Own(new LslSandbox(portRange: 96));
        Lsl = LslConfig.Load(sandbox.ConfigPath);
        Variable = new(sandbox.Environment) { ["StreamDetect__Provider"] = "cpu" };
        (Setting["HttpPort"], Setting["GrpcPort"]) = ("0", "0");
    }

    public ScratchFolder Folder { get; } = new();

    public LslConfig Lsl { get; }

    public Dictionary<string, string> Variable { get; }

    /// <summary>Keys under StreamDetect, passed through the environment.</summary>
    public Dictionary<string, string> Setting { get; } = [];

    public ChildProcess Daemon { get; private set; } = null!;

    public HttpClient Http { get; private set; } = null!;

    public Uri Server { get; private set; } = null!;

    public GrpcChannel Channel { get; private set; } = null!;

    public AlarmService.AlarmServiceClient Alarms => new(Channel);

    public static SimulationPlan Seizures(double durationSeconds, params double[] onsets) => new()
    {
        Seed = 1,
        Duration = TimeSpan.FromSeconds(durationSeconds),
        Events = [.. onsets.Select(onset => new PlannedEvent(ActivityKind.GeneralisedSeizure, TimeSpan.FromSeconds(onset), TimeSpan.FromSeconds(30)))],
    };

    public static async Task<WatchAlarmsResponse> NextAsync(ChildProcess watch, AlarmKind kind, AlarmChange change = AlarmChange.Raised) => Parse(
        await watch.WaitForLineAsync(line => line.StartsWith('{') && Parse(line) is var message && message.Alarm?.Kind == kind && message.Change == change));

    public static List<WatchAlarmsResponse> Events(ChildProcess watch) => [.. Messages(watch).Where(message => message.Alarm is not null)];

    public static IEnumerable<WatchAlarmsResponse> Messages(ChildProcess watch) => watch.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(Parse);

    public static async Task UntilAsync(Func<Task<bool>> holds)
    {
        using var patience = new CancellationTokenSource(Patience);
        while (!await holds())
        {
            await Task.Delay(100, patience.Token);
        }
    }

    public ChildProcess Start(params string[] arguments) => Own(new ChildProcess(
        "streamdetect", arguments, Variable.Concat(Setting.Select(pair => KeyValuePair.Create($"StreamDetect__{pair.Key}", pair.Value))).ToDictionary()));

    /// <summary>A daemon started again keeps its journal and its gRPC port.</summary>
    public async Task ServeAsync(params string[] arguments)
    {
        KeepPort("GrpcPort");
        Daemon = Start(["serve", "--data", Folder.PathOf("data"), .. arguments]);
        var addresses = Listening().Match(await Daemon.WaitForLineAsync(Listening().IsMatch));
        Http = Own(new HttpClient(new HttpClientHandler { UseProxy = false }) { BaseAddress = new Uri(addresses.Groups[1].Value) });
        Server = new Uri(addresses.Groups[2].Value);
        Channel = Own(GrpcChannel.ForAddress(Server, new() { HttpHandler = new HttpClientHandler { UseProxy = false } }));
    }

    /// <summary>Gives a port setting a number that stays free between one daemon and the next.</summary>
    public void KeepPort(string setting) => Setting[setting] = Setting[setting] == "0" ? $"{Own(new KeptPort()).Number}" : Setting[setting];

    public async Task<Outcome> SignalDaemonAsync(string signal)
    {
        await Daemon.SignalAsync(signal);
        return await Daemon.WaitForExitAsync();
    }

    public async Task<ChildProcess> WatchAsync(params string[] arguments)
    {
        var watch = Start(["watch", "--json", "--server", Server.ToString(), .. arguments]);
        await UntilAsync(() => Task.FromResult(watch.Error.Length > 0));
        return watch;
    }

    public EegPlayer Offer(string name, Func<IEegSource> open, double speed = 100, string? sourceId = null) =>
        Own(new EegPlayer(open, new PlayerOptions(name) { Speed = speed, SourceId = sourceId, WaitForInlet = true }, Lsl));

    public Task PlayAsync(string name, SimulationPlan plan) => Offer(name, () => new SimulatedEeg(plan)).PlayAsync().WaitAsync(Patience);

    public async Task<Bed> BedAsync(string name, Func<Bed, bool> isReady)
    {
        Bed? bed = null;
        await UntilAsync(async () =>
        {
            var beds = await new BedService.BedServiceClient(Channel).ListBedsAsync(new());
            bed = beds.Beds.SingleOrDefault(listed => listed.Name == name);
            return bed is not null && isReady(bed);
        });
        return bed!;
    }

    public Task<Bed> AnalysedAsync(string name, double seconds) => BedAsync(name, bed => bed.AnalysedSeconds > seconds - 0.001);

    public T Own<T>(T part)
        where T : IDisposable
    {
        owned.Push(part);
        return part;
    }

    public void Dispose()
    {
        while (owned.TryPop(out var part))
        {
            part.Dispose();
        }

        Folder.Dispose();
    }

    private static WatchAlarmsResponse Parse(string line) => WatchAlarmsResponse.Parser.ParseJson(line);

    [GeneratedRegex(@"Listening on (\S+) \(HTTP\) and (\S+) \(gRPC\)")]
    public static partial Regex Listening();
}
