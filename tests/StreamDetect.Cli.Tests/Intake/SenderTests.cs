using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Detection;
using StreamDetect.Lsl;
using StreamDetect.Recordings;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Intake;

/// <summary>Senders as they are met in the field, through to the alarm.</summary>
public sealed class SenderTests(SendersWard senders) : IClassFixture<SendersWard>
{
    [Theory]
    [InlineData("float32")]
    [InlineData("double64")]
    [InlineData("int8")]
    [InlineData("int16")]
    [InlineData("int32")]
    [InlineData("int64")]
    public async Task Each_format_gives_the_same_alarm_in_both_byte_orders(string format)
    {
        await senders.AssertSameAlarmAsync($"{format} little-endian");
        await senders.AssertSameAlarmAsync($"{format} big-endian");
    }

    [Theory]
    [InlineData("199.9 Hz", 199.9)]
    [InlineData("512.3477 Hz", 512.3477)]
    public async Task A_fractional_rate_gives_the_alarm_of_a_file(string bed, double rateHz)
    {
        using var model = DetectionModel.Load(ShippedModels.Paths[0], InferenceProvider.Cpu);
        using var eeg = new SimulatedEeg(SendersWard.Plan with { RateHz = rateHz });
        var file = new Detections();
        new Pipeline(model, eeg.Layout, file).Run(eeg, cancellation: TestContext.Current.CancellationToken);

        var (first, live) = (file.All[0], (await senders.AlarmAsync(bed, AlarmKind.Seizure)).Seizure);
        Close.Equal([first.Start.TotalSeconds, first.DecidedAt.TotalSeconds, first.Score], [live.OnsetSeconds, live.RaisedSeconds, live.Score], 1e-4);
    }

    [Fact]
    public Task Jittered_stamps_give_the_same_alarm() => senders.AssertSameAlarmAsync("jitter");

    [Fact]
    public Task Stamps_in_bursts_of_nine_are_no_gap() => senders.AssertSameAlarmAsync("bursts");

    [Fact]
    public Task Stamps_in_Unix_time_unlike_the_probes_give_the_same_alarm() => senders.AssertSameAlarmAsync("Unix time");

    [Fact]
    public Task Stamps_that_jump_backwards_and_stay_shifted_give_the_same_alarm() => senders.AssertSameAlarmAsync("step back");

    [Fact]
    public Task A_stream_without_units_source_id_or_host_name_gives_the_same_alarm() => senders.AssertSameAlarmAsync("bare");

    [Fact]
    public async Task A_unit_that_is_the_text_0_is_volts_and_an_unknown_one_is_reported()
    {
        await senders.AssertSameAlarmAsync("unit 0");
        Assert.Contains("furlongs", (await senders.AlarmAsync("unknown unit", AlarmKind.NotAnalysed)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_stream_without_labels_alarms_with_the_cause() =>
        Assert.Contains("no channel labels", (await senders.AlarmAsync("no labels", AlarmKind.NotAnalysed)).Message, StringComparison.Ordinal);

    [Fact]
    public async Task Default_source_ids_that_collide_do_not_mix_up_beds()
    {
        foreach (var name in (string[])["clean", "jitter"])
        {
            var stream = (await senders.Ward.AnalysedAsync(name, 1)).Stream;
            Assert.Equal((name, "shared by all"), (stream.Name, stream.SourceId));
        }
    }

    [Fact]
    public async Task Two_headsets_with_the_same_name_and_id_raise_an_alarm() =>
        Assert.Contains("2 streams match", (await senders.AlarmAsync("twins", AlarmKind.StreamAmbiguous)).Message, StringComparison.Ordinal);

    [Fact]
    public async Task Markers_that_share_the_source_id_of_the_EEG_are_no_rival()
    {
        await senders.AlarmAsync("twins", AlarmKind.StreamAmbiguous);
        await senders.AlarmAsync("clean", AlarmKind.Seizure);
        Assert.Empty(await senders.AlarmsAsync("clean", AlarmKind.StreamAmbiguous));
    }

    [Fact]
    public async Task An_outlet_that_has_gone_is_reported_as_closed_and_not_hidden_by_recovery()
    {
        using var amplifier = new Amplifier("leaving", senders.Ward.Lsl);
        await amplifier.SendAsync(1);
        await amplifier.CloseAsync();
        Assert.Equal(BedState.StreamLost, (await senders.Ward.BedAsync("leaving", bed => bed.Problem.Contains("has closed", StringComparison.Ordinal))).State);
    }

    [Fact]
    public async Task A_stream_that_never_sends_does_not_block_shutdown()
    {
        using var ward = new TestWard();
        var outlet = ward.Own(new StreamOutlet(new StreamInfo("mute", "EEG", 2, 256) { Channels = [new("C3-P3", "uV"), new("C4-P4", "uV")] }, ward.Lsl));
        await ward.ServeAsync();
        await TestWard.UntilAsync(() => Task.FromResult(outlet.InletCount > 0));
        Assert.Equal(0, (await ward.SignalDaemonAsync("TERM")).ExitCode);
    }

    [Fact]
    public async Task The_daemon_offers_no_markers_unless_asked()
    {
        await senders.Ward.AnalysedAsync("clean", 1);
        var cancel = TestContext.Current.CancellationToken;
        var markers = await new StreamResolver(senders.Ward.Lsl).WatchAsync("type='Markers'", cancel).FirstAsync(found => found.Count > 0, cancel);
        Assert.Equal("clean", Assert.Single(markers).Name);
    }
}
