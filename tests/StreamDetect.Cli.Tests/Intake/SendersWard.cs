using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Lsl;
using StreamDetect.Recordings;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Intake;

/// <summary>One daemon, and a bed for each way to send the same seizure. All but one of the senders have the same source id.</summary>
public sealed class SendersWard : IAsyncLifetime
{
    private const double Seconds = 30;

    internal TestWard Ward { get; } = new();

    internal static SimulationPlan Plan { get; } = TestWard.Seizures(Seconds, 12) with { ArtefactsPerMinute = 0 };

    public async ValueTask InitializeAsync()
    {
        (string Format, string Unit, double Microvolts)[] formats =
            [("float32", "uV", 1), ("double64", "volts", 1e6), ("int8", "-6", 1), ("int16", "µV", 1), ("int32", "nV", 1e-3), ("int64", "-12", 1e-6)];
        WireStream[] streams =
        [
            new("clean", Plan),
            .. formats.SelectMany(_ => (bool[])[false, true], (kind, isBig) =>
                new WireStream($"{kind.Format} {(isBig ? "big" : "little")}-endian", Plan) { Format = kind.Format, Unit = (kind.Unit, kind.Microvolts), IsBigEndian = isBig }),
            new("199.9 Hz", Plan with { RateHz = 199.9 }) { IsExact = true },
            new("512.3477 Hz", Plan with { RateHz = 512.3477 }) { IsExact = true },
            new("jitter", Plan) { Stamp = seconds => 1000 + seconds + (0.02 * Math.Sin(seconds * seconds * 1e4)) },
            new("bursts", Plan) { Stamp = seconds => 1000 + (Math.Floor(seconds * 256 / 9) * 9 / 256) },
            new("Unix time", Plan) { Stamp = seconds => 1.8e9 + seconds },
            new("step back", Plan) { Stamp = seconds => (seconds < 14 ? 1000 : 400) + seconds },
            new("unit 0", Plan) { Unit = ("0", 1e6) },
            new("bare", Plan) { Unit = ("", 1), Identity = "" },
            new("unknown unit", Plan) { Unit = ("furlongs", 1) },
            new("no labels", Plan) { HasLabels = false },
            new("twins", Plan),
            new("twins", Plan),
        ];
        var host = Ward.Own(new WireHost(Ward.Lsl));
        Array.ForEach(streams, host.Offer);
        Ward.Own(new StreamOutlet(new StreamInfo("clean", "Markers", 1, 0, ChannelFormat.String) { SourceId = "shared by all" }, Ward.Lsl));
        await Ward.ServeAsync();
    }

    public ValueTask DisposeAsync()
    {
        Ward.Dispose();
        return ValueTask.CompletedTask;
    }

    internal async Task<List<Alarm>> AlarmsAsync(string bed, AlarmKind kind) =>
        [.. (await Ward.Alarms.ListAlarmsAsync(new() { Bed = bed })).Alarms.Where(alarm => alarm.Kind == kind)];

    internal async Task<Alarm> AlarmAsync(string bed, AlarmKind kind)
    {
        await TestWard.UntilAsync(async () => (await AlarmsAsync(bed, kind)).Count > 0);
        return Assert.Single(await AlarmsAsync(bed, kind));
    }

    /// <summary>All of the signal is analysed, with no gap, and gives the clean stream's one seizure.</summary>
    internal async Task AssertSameAlarmAsync(string bed)
    {
        await Ward.AnalysedAsync(bed, Seconds - 0.01);
        var (clean, seizure) = ((await AlarmAsync("clean", AlarmKind.Seizure)).Seizure, (await AlarmAsync(bed, AlarmKind.Seizure)).Seizure);
        Assert.True(
            (clean.OnsetSeconds, clean.RaisedSeconds) == (seizure.OnsetSeconds, seizure.RaisedSeconds) && Math.Abs(clean.Score - seizure.Score) < 1e-3,
            $"{bed} gave {seizure}, not {clean}.");
        Assert.Contains($"streamdetect_gaps_total{{bed=\"{bed}\"}} 0\n", await Ward.Http.GetStringAsync("metrics"), StringComparison.Ordinal);
    }
}
