using System.Globalization;
using System.Text.RegularExpressions;
using StreamDetect.Detection;
using StreamDetect.Lsl;
using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Bench;

/// <summary>Runs a fresh daemon with some beds: the windows fill, the steady state is measured, and then every bed has a seizure.</summary>
internal sealed partial class Trial
{
    private const int Patients = 8;
    private const int WarmUpSeconds = 14;
    private const int SeizureSeconds = 20;
    private static readonly TimeSpan ConnectPatience = TimeSpan.FromMinutes(1);

    private readonly int seconds;
    private readonly SignalLayout layout;
    private readonly float[][] patients;
    private readonly ModelInput[] inputs = [.. ShippedModels.Paths.Select(ModelFile.ReadCard).OrderBy(card => card.Task).Select(card => card.Input)];

    public Trial(int seconds)
    {
        using var example = new SimulatedEeg(new());
        (this.seconds, layout) = (seconds, example.Layout);
        patients = [.. Enumerable.Range(0, Patients).Select(Simulate)];
    }

    public int UsualSeconds => WarmUpSeconds + seconds + 10;

    // These four are the first trial's.
    public string Provider { get; private set; } = "";

    public double ReadySeconds { get; private set; }

    public double IdleCores { get; private set; }

    public double IdleResidentBytes { get; private set; }

    public async Task<TrialResult> RunAsync(int beds, CancellationToken stop)
    {
        await using var daemon = new BenchDaemon();
        var session = LoopbackSession.For("bench", beds);
        var startedAt = LslClock.Now;
        var addresses = await daemon.StartAsync(session, stop);
        var readySeconds = LslClock.Now - startedAt;
        using var http = new HttpClient(new HttpClientHandler { UseProxy = false }) { BaseAddress = addresses.Http };
        if (Provider.Length == 0)
        {
            // The runtime goes on compiling for most of a minute after the start.
            await Task.Delay(TimeSpan.FromSeconds(Math.Min(seconds, 60)), stop);
            var (before, after) = await MeasureAsync(daemon, Math.Min(seconds, 10), stop);
            (ReadySeconds, IdleCores, IdleResidentBytes) = (readySeconds, after.CoresSince(before), after.ResidentBytes);
            Provider = ProviderLabel().Match(await http.GetStringAsync("metrics", stop)).Groups[1].Value;
        }

        using var amplifiers = new Amplifiers(layout, patients);
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var alarms = new AlarmTimer(beds);
        var (listening, sending) = (alarms.ListenAsync(addresses.Grpc, ending.Token), Task.CompletedTask);
        try
        {
            amplifiers.Open(beds, session.Config);
            await ConnectAsync(amplifiers, ending.Token);
            sending = amplifiers.SendAsync(ending.Token);
            await Task.Delay(TimeSpan.FromSeconds(WarmUpSeconds), stop);
            var (before, after) = await MeasureAsync(daemon, seconds, stop);
            await Task.WhenAny(alarms.EveryBedHeard, sending, listening);
            amplifiers.EndSoon();
            await sending;

            // What has not been scored by then counts as missed.
            await Task.Delay(TimeSpan.FromSeconds(0.5), stop);
            await daemon.UsageAsync(stop);
            var metrics = await http.GetStringAsync("metrics", stop);
            return new TrialResult(
                beds,
                after.CoresSince(before),
                after.ResidentBytes,
                Math.Max(0, after.ResidentBytes - IdleResidentBytes) / beds,
                (after.AllocatedBytes - before.AllocatedBytes) / (after.At - before.At),
                new(Scored(metrics, "seizure"), beds * Due(inputs[0], amplifiers.Seconds)),
                new(Scored(metrics, "spike"), beds * Due(inputs[1], amplifiers.Seconds)),
                AlarmDelay.Of(alarms.Milliseconds(amplifiers), alarms.LookAheadMilliseconds()));
        }
        finally
        {
            await ending.CancelAsync();
            await Task.WhenAll(listening, sending).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static async Task ConnectAsync(Amplifiers amplifiers, CancellationToken stop)
    {
        try
        {
            await amplifiers.WaitForInletsAsync(stop).WaitAsync(ConnectPatience, stop);
        }
        catch (TimeoutException fault)
        {
            throw new StreamDetectException("The bench's daemon did not connect to every stream within a minute. Try fewer --beds.", fault);
        }
    }

    private static async Task<(Usage Before, Usage After)> MeasureAsync(BenchDaemon daemon, int seconds, CancellationToken stop)
    {
        // The first answer pays for compiling the answering.
        await daemon.UsageAsync(stop);
        var before = await daemon.UsageAsync(stop);
        await Task.Delay(TimeSpan.FromSeconds(seconds), stop);
        return (before, await daemon.UsageAsync(stop));
    }

    private static int Due(ModelInput input, double sentSeconds) => (int)((sentSeconds - input.WindowSeconds) / input.HopSeconds) + 1;

    private static int Scored(string metrics, string model) =>
        WindowsLine().Matches(metrics).Where(line => line.Groups[1].Value == model).Sum(line => int.Parse(line.Groups[2].Value, CultureInfo.InvariantCulture));

    [GeneratedRegex("""^streamdetect_windows_total\{.*model="(\w+)"\} (\d+)$""", RegexOptions.Multiline)]
    private static partial Regex WindowsLine();

    [GeneratedRegex("""provider="(\w+)""")]
    private static partial Regex ProviderLabel();

    private float[] Simulate(int patient)
    {
        var onset = TimeSpan.FromSeconds(WarmUpSeconds + seconds - 1 + (0.4 * patient));
        var seizure = new PlannedEvent(ActivityKind.GeneralisedSeizure, onset, TimeSpan.FromSeconds(2 * SeizureSeconds));
        using var eeg = new SimulatedEeg(new() { Seed = patient + 1, Events = [seizure] });
        var values = new float[(int)((WarmUpSeconds + seconds + SeizureSeconds + 0.25) * layout.RateHz) * layout.Labels.Count];
        for (var filled = 0; filled < values.Length;)
        {
            filled += eeg.Read(values.AsSpan(filled)).Frames * layout.Labels.Count;
        }

        return values;
    }
}
