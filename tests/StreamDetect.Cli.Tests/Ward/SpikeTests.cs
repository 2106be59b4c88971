using System.Globalization;
using System.Text.Json;
using StreamDetect.Detection;
using StreamDetect.Lsl;
using StreamDetect.Recordings;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Ward;

public sealed class SpikeTests : WardTest
{
    [Fact]
    public async Task Each_replayed_discharge_gives_one_event_on_its_side_at_the_time_of_detect()
    {
        // The spikes fall on different parts of a hop, from the first window's outer edge to the last one's.
        const double Seconds = 41;
        var (recording, truth, found) = (Ward.Folder.PathOf("eeg.edf"), Ward.Folder.PathOf("truth.tsv"), Ward.Folder.PathOf("spikes.tsv"));
        using var eeg = new SimulatedEeg(Plan(Seconds, Spikes("T7", first: 0.4, every: 4.01), Spikes("T8", first: 2.2, every: 8.1)));
        EdfWriter.Write(recording, eeg, new DateTime(2030, 1, 2, 3, 4, 5), []);
        new EventsFile([.. eeg.Truth], Seconds).Write(truth);
        await RunAsync("detect", recording, "--output", Ward.Folder.PathOf("seizures.tsv"), "--spikes", found, "--provider", "cpu");
        var score = JsonElement.Parse(await RunAsync("score", truth, found, "--json")).GetProperty("spike");
        Assert.Equal((16, 16, 0), (score.Int("references"), score.Int("truePositives"), score.Int("falsePositives")));
        await Ward.ServeAsync();
        var watch = await Ward.WatchAsync();

        await RunAsync("replay", recording, "--name", "bed-1", "--wait", "--speed", "100");

        await Ward.BedAsync("bed-1", bed => bed.State == BedState.StreamLost && bed.SpikeRate?.BasisSeconds > 40.99);
        await TestWard.UntilAsync(() => Task.FromResult(Heard(watch).Count >= 16));
        Close.Equal(EventsFile.Read(found).Spikes.Select(row => row.OnsetSeconds), Heard(watch).Select(spike => spike.OnsetSeconds), 0.006);
        Close.Equal(Enumerable.Range(0, 11).Select(index => 0.4 + (4.01 * index)), TimesOn(Side.Left), 0.25);
        Close.Equal(Enumerable.Range(0, 5).Select(index => 2.2 + (8.1 * index)), TimesOn(Side.Right), 0.25);

        var rate = Assert.Single(ListBedsResponse.Parser.ParseJson(await Ward.Http.GetStringAsync("v1/beds", Cancel)).Beds).SpikeRate;
        double[] perMinute = [11 * 60 / 41.0, 5 * 60 / 41.0, 0];
        Close.Equal([.. perMinute, 41], [rate.LeftPerMinute, rate.RightPerMinute, rate.BothPerMinute, rate.BasisSeconds], 0.01);
        var metrics = await Ward.Http.GetStringAsync("metrics", Cancel);
        Assert.Equal([11, 5, 0], BySide(metrics, "streamdetect_spikes_total"));
        Close.Equal(perMinute, BySide(metrics, "streamdetect_spikes_per_minute"), 0.01);

        IEnumerable<double> TimesOn(Side side) => Heard(watch).Where(spike => spike.Side == side).Select(spike => spike.OnsetSeconds);
    }

    [Fact]
    public async Task A_sustained_rate_raises_a_low_alarm_that_leaves_the_daemon_healthy_and_survives_a_restart()
    {
        await Ward.ServeAsync();
        var watch = await Ward.WatchAsync();
        using var stop = new CancellationTokenSource();
        var playing = Ward.Offer("bed-1", () => new SimulatedEeg(Plan(null, Spikes("T8", first: 1, every: 4))), speed: 100).PlayAsync(cancellation: stop.Token);

        var alarm = (await TestWard.NextAsync(watch, AlarmKind.SpikeRate)).Alarm;

        Assert.Equal(("bed-1", AlarmPriority.Low, false), (alarm.Bed, alarm.Priority, alarm.Latching));
        var rate = (await Ward.BedAsync("bed-1", _ => true)).SpikeRate;
        Assert.Equal(300, rate.BasisSeconds);
        Assert.InRange(rate.RightPerMinute, 12, 16);
        await TestWard.UntilAsync(async () => await Ward.Http.GetStringAsync("healthz", Cancel) == "Healthy");

        await Ward.SignalDaemonAsync("KILL");
        await stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => playing);
        Ward.Setting["Models__0"] = ShippedModels.Paths[0];
        Ward.Setting["Beds__0__Name"] = "bed-1";
        Ward.Setting["Beds__0__Stream"] = "later";
        await Ward.ServeAsync();
        Assert.Contains(alarm, (await Ward.Alarms.ListAlarmsAsync(new() { ActiveOnly = true }, cancellationToken: Cancel)).Alarms);

        // Without a spike model the alarm could never clear, and a rate of zero would be a lie.
        await Ward.PlayAsync("later", Plan(20, Spikes("T8", first: 1, every: 4)));
        Assert.Equal(alarm.Id, (await TestWard.NextAsync(watch, AlarmKind.SpikeRate, AlarmChange.Ended)).Alarm.Id);
        Assert.Null((await Ward.AnalysedAsync("bed-1", 20)).SpikeRate);
        Assert.DoesNotMatch("(?m)^streamdetect_spike", await Ward.Http.GetStringAsync("metrics", Cancel));
    }

    [Fact]
    public async Task Gaps_and_flat_signal_add_no_time_to_the_rate()
    {
        using var eeg = new SimulatedEeg(Plan(10));
        var (width, frames) = (eeg.Layout.Labels.Count, 10 * 256);
        var samples = new float[frames * width];
        for (var read = 0; read < frames;)
        {
            read += eeg.Read(samples.AsSpan(read * width)).Frames;
        }

        var outlet = Ward.Own(new StreamOutlet(
            new StreamInfo("bed-1", "EEG", width, 256) { Channels = [.. eeg.Layout.Labels.Select(label => new ChannelInfo(label, "uV"))] }, Ward.Lsl));
        await Ward.ServeAsync();
        await outlet.WaitForInletAsync(Cancel);

        await outlet.PushAsync<float>(samples, 100, Cancel);
        await outlet.PushAsync<float>(new float[samples.Length], 200, Cancel);
        await outlet.PushAsync<float>(samples, 300, Cancel);

        // The last half second waits for more samples.
        Assert.InRange((await Ward.AnalysedAsync("bed-1", 209.9)).SpikeRate.BasisSeconds, 19, 20);
    }

    private static PlannedEvent Spikes(string electrode, double first, double every) =>
        new(ActivityKind.Spike, TimeSpan.FromSeconds(first)) { RepeatEvery = TimeSpan.FromSeconds(every), Electrode = electrode, Microvolts = 300 };

    private static SimulationPlan Plan(double? seconds, params PlannedEvent[] events) =>
        new() { Seed = 1, Duration = seconds is { } length ? TimeSpan.FromSeconds(length) : null, ArtefactsPerMinute = 0, Events = events };

    private static List<V1.Spike> Heard(ChildProcess watch) => [.. TestWard.Messages(watch).Select(message => message.Spike).OfType<V1.Spike>()];

    private static double[] BySide(string metrics, string name) =>
    [
        .. from side in (string[])["left", "right", "both"]
           let series = $"{name}{{bed=\"bed-1\",side=\"{side}\"}} "
           select double.Parse(metrics.Split('\n').Single(line => line.StartsWith(series, StringComparison.Ordinal))[series.Length..], CultureInfo.InvariantCulture),
    ];

    private async Task<string> RunAsync(params string[] arguments)
    {
        var outcome = await Ward.Start(arguments).WaitForExitAsync();
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        return outcome.Output;
    }
}
