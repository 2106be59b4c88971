using StreamDetect.CommandLine;
using StreamDetect.Lsl;
using StreamDetect.Recordings;
using StreamDetect.Server;
using StreamDetect.Server.Settings;
using StreamDetect.Server.Streams;

namespace StreamDetect.Cli.Ward;

internal sealed record DemoBed(string Name, string Story, Func<IEegSource> Open);

/// <summary>Real outlets, the real daemon and a real client in one process. Nothing leaves loopback, and nothing is kept.</summary>
internal sealed class DemoWard(IReadOnlyList<DemoBed> beds, double speed)
{
    private static readonly TimeSpan LastAlarmsWait = TimeSpan.FromSeconds(1);

    public async Task RunAsync(TimeSpan duration, CancellationToken stop)
    {
        var lsl = LoopbackSession.For("demo", beds.Count).Config;
        var folder = Directory.CreateTempSubdirectory("streamdetect-demo-");
        List<EegPlayer> players = [];
        try
        {
            var settings = DaemonSettings.Load(file: null).ForDemo(folder.FullName);
            players.AddRange(beds.Select(bed => new EegPlayer(bed.Open, new PlayerOptions(bed.Name) { Speed = speed, WaitForInlet = true }, lsl)));
            await ServeAsync(settings, lsl, players, duration, stop);
        }
        finally
        {
            players.ForEach(player => player.Dispose());
            folder.Delete(recursive: true);
        }
    }

    private async Task ServeAsync(DaemonSettings settings, LslConfig lsl, List<EegPlayer> players, TimeSpan duration, CancellationToken stop)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var ready = new TaskCompletionSource<DaemonAddresses>(TaskCreationOptions.RunContinuationsAsynchronously);
        var daemon = Daemon.RunAsync(settings, lsl, ready.SetResult, ending.Token);
        if (await Task.WhenAny(daemon, ready.Task) == daemon)
        {
            await daemon;
            return;
        }

        var addresses = await ready.Task;
        Introduce(addresses);
        ending.CancelAfter(duration);
        Task[] parts =
        [
            daemon,
            new AlarmWatcher(addresses.Grpc, from: 0, withSpikes: false, AlarmLine.Print).RunAsync(ending.Token),
            PlayAsync(players, ending.Token),
        ];
        await Task.WhenAny(parts);
        await ending.CancelAsync();
        await Task.WhenAll(parts).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await Task.WhenAll(parts.Where(part => part.IsFaulted));
    }

    private static async Task PlayAsync(List<EegPlayer> players, CancellationToken stop)
    {
        await foreach (var played in Task.WhenEach(players.Select(player => player.PlayAsync(cancellation: stop))))
        {
            await played;
        }

        await Task.Delay(LastAlarmsWait, stop);
    }

    private void Introduce(DaemonAddresses addresses)
    {
        foreach (var bed in beds)
        {
            Report.Line($"{bed.Name} {bed.Story}.");
        }

        Console.WriteLine($"Open the nurses' station: {addresses.Http}");
        Console.WriteLine($"HTTP: {addresses.Http}v1/beds, /v1/alarms, /metrics and /healthz");
        Console.WriteLine($"gRPC: {addresses.Grpc}");
        Terminal.Note($"To acknowledge an alarm: streamdetect ack ID --server {addresses.Grpc}. Ctrl+C stops the demo.");
    }
}
