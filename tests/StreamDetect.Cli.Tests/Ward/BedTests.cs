using StreamDetect.Detection;
using StreamDetect.Lsl;
using StreamDetect.Recordings;
using StreamDetect.Signal;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Ward;

public sealed class BedTests : WardTest
{
    [Fact]
    public async Task A_fast_stream_with_a_gap_gives_the_alarms_of_a_file_and_loses_no_sample()
    {
        static IEegSource Open() => new WithGap(new SimulatedEeg(TestWard.Seizures(220, 20, 195)), TimeSpan.FromSeconds(100), TimeSpan.FromSeconds(33.5));
        using var model = DetectionModel.Load(ShippedModels.Paths[0], InferenceProvider.Cpu);
        using var source = Open();
        var file = new Detections();
        new Pipeline(model, source.Layout, file).Run(source, cancellation: Cancel);
        var episodes = DetectionMerger.Merge(file.All);
        Assert.Equal(2, episodes.Count);
        await Ward.ServeAsync();
        var watch = await Ward.WatchAsync();

        await Ward.Offer("bed-1", Open, speed: 1000).PlayAsync(cancellation: Cancel);

        Seizure[] live = [(await TestWard.NextAsync(watch, AlarmKind.Seizure)).Alarm.Seizure, (await TestWard.NextAsync(watch, AlarmKind.Seizure)).Alarm.Seizure];
        Close.Equal(episodes.Select(episode => episode.Start.TotalSeconds), live.Select(seizure => seizure.OnsetSeconds), 1e-4);
        Close.Equal(episodes.Select(episode => episode.RaisedAt.TotalSeconds), live.Select(seizure => seizure.RaisedSeconds), 1e-4);
        Assert.Equal(
            episodes.Select(episode => (file.All.Find(first => first.Start == episode.Start)!.Score, model.Sha256)),
            live.Select(seizure => (seizure.Score, seizure.ModelSha256)));
        string[] expected =
        [
            $"streamdetect_samples_total{{bed=\"bed-1\"}} {220 * 256}",
            $"streamdetect_windows_total{{bed=\"bed-1\",model=\"seizure\"}} {file.Windows}",
            "streamdetect_gaps_total{bed=\"bed-1\"} 1",
            "streamdetect_alarms_total{bed=\"bed-1\",kind=\"seizure\"} 2",
        ];
        await TestWard.UntilAsync(async () => !expected.Except((await Ward.Http.GetStringAsync("metrics", Cancel)).Split('\n')).Any());
    }

    [Fact]
    public async Task The_sensitivity_setting_picks_the_threshold()
    {
        var card = ModelFile.ReadCard(ShippedModels.Paths[0]);
        var rule = card.Seizure! with { Sensitivities = new Dictionary<string, double> { ["anything"] = 0 } };
        (Ward.Setting["Models__0"], Ward.Setting["Sensitivity"]) = (Ward.Folder.PathOf("keen.onnx"), "anything");
        ModelFile.Write(Onnx.ModelProto.Parser.ParseFrom(await File.ReadAllBytesAsync(ShippedModels.Paths[0], Cancel)), card with { Seizure = rule }, Ward.Setting["Models__0"]);
        await Ward.ServeAsync();
        var watch = await Ward.WatchAsync();

        await Ward.PlayAsync("bed-1", TestWard.Seizures(12));

        Assert.InRange((await TestWard.NextAsync(watch, AlarmKind.Seizure)).Alarm.Seizure.Score, 0, rule.Threshold);
    }

    [Fact]
    public async Task A_stream_with_no_EEG_channel_gives_one_line_and_an_alarm_and_troubles_no_other_bed()
    {
        const string Name = "odd\u202ename";
        Ward.Own(new StreamOutlet(new StreamInfo(Name, "EEG", 2, 256) { Channels = [new("ECG", "uV"), new("Resp", "uV")] }, Ward.Lsl));
        Ward.Own(new StreamOutlet(new StreamInfo("markers", "Markers", 1, 0, ChannelFormat.String), Ward.Lsl));
        await Ward.ServeAsync();
        var watch = await Ward.WatchAsync();
        Assert.Equal(Name, (await TestWard.NextAsync(watch, AlarmKind.NotAnalysed)).Alarm.Bed);

        await Ward.PlayAsync("good", TestWard.Seizures(60, 20));

        Assert.Equal("good", (await TestWard.NextAsync(watch, AlarmKind.Seizure)).Alarm.Bed);
        Assert.Equal("Degraded", await Ward.Http.GetStringAsync("healthz", Cancel));
        var line = Assert.Single(Ward.Daemon.Error.Split('\n'), text => text.Contains(@"odd\u202ename", StringComparison.Ordinal) && !text.Contains("Admitted", StringComparison.Ordinal));
        Assert.Contains("no usable EEG channel", line, StringComparison.Ordinal);
        Assert.DoesNotContain("markers", Ward.Daemon.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_bed_alarms_while_its_stream_is_absent_silent_or_doubled_and_never_takes_a_stranger()
    {
        await Ward.ServeAsync("--config", Ward.Folder.Write("ward.json", """{ "StreamDetect": { "Beds": [{ "Name": "ICU 1", "Stream": "amp" }] } }"""));
        var watch = await Ward.WatchAsync();
        Assert.Equal("ICU 1", (await TestWard.NextAsync(watch, AlarmKind.StreamLost)).Alarm.Bed);

        var amplifier = Amplifier("first");
        await Ward.BedAsync("ICU 1", bed => bed.Problem.Contains("stopped sending", StringComparison.Ordinal));
        using var pause = new CancellationTokenSource();
        var playing = amplifier.PlayAsync(cancellation: pause.Token);
        await TestWard.NextAsync(watch, AlarmKind.StreamLost, AlarmChange.Ended);

        Amplifier("stranger");
        await TestWard.NextAsync(watch, AlarmKind.StreamAmbiguous);
        Assert.Equal("first", (await Ward.BedAsync("ICU 1", bed => bed.State == BedState.Analysing)).Stream.SourceId);

        await pause.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => playing);
        amplifier.Dispose();
        await TestWard.NextAsync(watch, AlarmKind.StreamAmbiguous, AlarmChange.Ended);
        Assert.Equal(BedState.StreamLost, (await Ward.BedAsync("ICU 1", bed => bed.Problem.Contains("pinned", StringComparison.Ordinal))).State);

        await Ward.Offer("amp", () => new SimulatedEeg(TestWard.Seizures(60, 20)), sourceId: "first").PlayAsync(cancellation: Cancel);
        Assert.Equal("ICU 1", (await TestWard.NextAsync(watch, AlarmKind.Seizure)).Alarm.Bed);
    }

    [Fact]
    public async Task One_stream_that_matches_two_beds_alarms_on_both()
    {
        (Ward.Setting["Beds__0__Name"], Ward.Setting["Beds__1__Name"], Ward.Setting["Beds__1__SourceId"]) = ("amp", "other", "first");
        Amplifier("first");
        await Ward.ServeAsync();
        var watch = await Ward.WatchAsync();

        WatchAlarmsResponse[] raised = [await TestWard.NextAsync(watch, AlarmKind.StreamAmbiguous), await TestWard.NextAsync(watch, AlarmKind.StreamAmbiguous)];

        Assert.Equal(["amp", "other"], raised.Select(entry => entry.Alarm.Bed).Order());
    }

    [Fact]
    public async Task Flat_electrodes_raise_an_alarm()
    {
        string[] labels = ["Fp1", "F7", "T7", "P7", "O1"];
        var outlet = Ward.Own(new StreamOutlet(new StreamInfo("flat", "EEG", 5, 256) { Channels = [.. labels.Select(label => new ChannelInfo(label, "uV"))] }, Ward.Lsl));
        await Ward.ServeAsync();
        var watch = await Ward.WatchAsync();
        await outlet.WaitForInletAsync(Cancel);

        await outlet.PushAsync<float>(new float[5 * 256 * 30], 1, Cancel);

        Assert.Contains("Too few channels", (await TestWard.NextAsync(watch, AlarmKind.NotAnalysed)).Alarm.Message, StringComparison.Ordinal);
    }

    private Server.Streams.EegPlayer Amplifier(string sourceId) => Ward.Offer("amp", () => new SimulatedEeg(new()), speed: 10, sourceId);

    /// <summary>Puts off everything from a given time on.</summary>
    private sealed class WithGap(IEegSource source, TimeSpan at, TimeSpan gap) : IEegSource
    {
        private long frames;

        public SignalLayout Layout => source.Layout;

        public TimeSpan? Duration => source.Duration + gap;

        public EegBlock Read(Span<float> buffer)
        {
            var before = (long)(at.TotalSeconds * Layout.RateHz) - frames;
            var block = source.Read(before > 0 ? buffer[..(int)Math.Min(buffer.Length, before * Layout.Labels.Count)] : buffer);
            frames += block.Frames;
            return before > 0 ? block : block with { Start = block.Start + gap, FollowsGap = before == 0 };
        }

        public void Dispose() => source.Dispose();
    }
}
