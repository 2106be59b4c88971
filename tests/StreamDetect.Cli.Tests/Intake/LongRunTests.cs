using Grpc.Net.Client;
using StreamDetect.Cli.Tests.Files;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Detection;
using StreamDetect.Server;
using StreamDetect.Server.Settings;
using StreamDetect.Signal;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Intake;

/// <summary>The daemon runs in this process, and no other test beside it, so that its heap can be weighed.</summary>
[CollectionDefinition(nameof(LongRunTests), DisableParallelization = true)]
[Collection(nameof(LongRunTests))]
public sealed class LongRunTests : FileScene
{
    // Not a ratio that the resampler can hold exactly.
    private const double RateHz = 100.0371;
    private const double WindowSeconds = 12.8;
    private const int Hours = 72;
    private const int HoursBetweenSeizures = 12;

    [Fact]
    public async Task Three_days_leave_the_heap_flat_and_events_at_their_sample_time()
    {
        using var ward = new TestWard();
        using var stop = new CancellationTokenSource();
        var ready = new TaskCompletionSource<DaemonAddresses>(TaskCreationOptions.RunContinuationsAsynchronously);
        var settings = new DaemonSettings { HttpPort = 0, GrpcPort = 0, DataDirectory = Folder.PathOf("data"), Provider = InferenceProvider.Cpu, Models = [CheapModel()] };
        var daemon = Daemon.RunAsync(settings, ward.Lsl, ready.SetResult, stop.Token);
        await await Task.WhenAny(daemon, ready.Task);
        using var channel = GrpcChannel.ForAddress((await ready.Task).Grpc, new() { HttpHandler = new HttpClientHandler { UseProxy = false } });
        using var amp = new Amplifier("bed-1", ward.Lsl, "C3-P3 C4-P4", RateHz);
        List<double> onsets = [];
        List<long> heaps = [];

        for (var hour = HoursBetweenSeizures; hour <= Hours; hour += HoursBetweenSeizures)
        {
            await amp.SendAsync((hour * 3600) + (WindowSeconds / 2) - amp.SentSeconds);
            onsets.Add(amp.SentSeconds);
            await amp.SendAsync(1, 800);
            await amp.SendAsync(300);
            await TestWard.UntilAsync(async () =>
                (await new BedService.BedServiceClient(channel).ListBedsAsync(new())).Beds.Single().AnalysedSeconds > amp.SentSeconds - 1e-6);
            heaps.Add(GC.GetTotalMemory(forceFullCollection: true));
        }

        List<Alarm> alarms = [];
        await TestWard.UntilAsync(async () =>
        {
            alarms = [.. (await new AlarmService.AlarmServiceClient(channel).ListAlarmsAsync(new())).Alarms.Where(alarm => alarm.Kind == AlarmKind.Seizure)];
            return alarms.Count >= onsets.Count;
        });
        var bed = (await new BedService.BedServiceClient(channel).ListBedsAsync(new(), cancellationToken: TestContext.Current.CancellationToken)).Beds.Single();
        await stop.CancelAsync();
        await daemon;

        Assert.Equal(amp.SentSeconds, bed.AnalysedSeconds, 1e-6);
        var hop = new SignalPath(new(["C3-P3"], RateHz), Derivation.Of(Montage.DoubleBanana, ["C3-P3"]), new Band(1, 40, 2, []), 100).TimeOf(1280e6).TotalSeconds / 1e6;
        Close.Equal(onsets.Select(onset => (Math.Ceiling(onset / hop) * hop) - (hop / 2)), alarms.Select(alarm => alarm.Seizure.OnsetSeconds).Order(), 1e-4);
        TestContext.Current.TestOutputHelper!.WriteLine($"Heap every {HoursBetweenSeizures} h: {string.Join(", ", heaps)} bytes");

        // Eight bytes kept for each chunk would exceed this.
        Assert.InRange(heaps[^2..].Min() - heaps[..2].Max(), long.MinValue, 1_000_000);
    }

    private string CheapModel()
    {
        var path = WriteModel(Detection.ModelTask.Seizure);
        var card = ModelFile.ReadCard(path);
        var input = card.Input with { RateHz = 100, WindowSeconds = WindowSeconds, HopSeconds = WindowSeconds };
        ModelFile.Write(Onnx.ModelProto.Parser.ParseFrom(File.ReadAllBytes(path)), card with { Input = input }, path);
        return path;
    }
}
