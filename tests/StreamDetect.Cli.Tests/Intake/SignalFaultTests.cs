using StreamDetect.Cli.Tests.Files;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Detection;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Intake;

public sealed class SignalFaultTests : FileScene
{
    private const string FakeTime = "/usr/lib/x86_64-linux-gnu/faketime/libfaketimeMT.so.1";

    /// <summary>Each takes 20 s of a bed's signal. The alarm is the only technical one that it may raise.</summary>
    private static readonly (string Bed, Func<Amplifier, Task> Send, string? Alarm)[] Faults =
    [
        ("healthy", amp => amp.SendAsync(20), null),
        ("flat", amp => amp.SendAsync(20, fault: (channel, value) => channel == 2 ? 7 : value), "PoorSignal Flat: T7."),
        ("railed", amp => amp.SendAsync(20, fault: (channel, value) => channel == 0 ? 3200 : value), "PoorSignal Railed: Fp1."),
        ("infinite", amp => amp.SendAsync(20, fault: (channel, value) => channel == 4 ? float.PositiveInfinity : value), "PoorSignal Not numbers: O1."),
        ("cap off", amp => amp.SendAsync(20, fault: (channel, value) => channel > 1 ? float.NaN : value), "NotAnalysed Too few channels"),
        ("volts", amp => amp.SendAsync(20, 20e-6f), "NotAnalysed The signal is far too small for EEG: it is probably in volts"),
        ("slow", SendSlowSeizureAsync, "NotAnalysed The stream declares a rate of 250 Hz, but its time stamps show about 125 Hz"),
        ("one sample", amp => JumpAsync(amp, 0.004, 20), "PoorSignal Samples are missing"),
        ("gap", amp => JumpAsync(amp, 2, 18), "PoorSignal Samples are missing"),
        ("clock forwards", amp => JumpAsync(amp, 3 * 86_400, 20), null),
        ("clock backwards", amp => JumpAsync(amp, -7200, 20), null),
    ];

    [Fact]
    public async Task Each_fault_gives_one_alarm_that_clears_and_no_bad_bed_costs_another_its_seizure()
    {
        using var ward = NewWard();
        using var done = new CancellationTokenSource();
        ward.Own(new GarbageSender("garbage", ward.Lsl));
        var (flood, silent) = (ward.Own(new Amplifier("flood", ward.Lsl)), ward.Own(new Amplifier("silent", ward.Lsl)));

        // The test's model would take a step back from the rail for a seizure.
        var amplifiers = Faults.Select(fault => ward.Own(new Amplifier(fault.Bed, ward.Lsl) { OffsetMicrovolts = fault.Bed == "railed" ? 3200 : 0 })).ToList();
        await ward.ServeAsync();
        var watch = await ward.WatchAsync("--from", "0");
        using var floodOver = CancellationTokenSource.CreateLinkedTokenSource(done.Token);
        List<Task> sending = [flood.KeepSendingAsync(floodOver.Token, 200, (_, _) => float.NaN), silent.SendAsync(12)];
        sending.AddRange(Faults.Zip(amplifiers, async (fault, amp) =>
        {
            await amp.SendAsync(20);
            await fault.Send(amp);
            await amp.SendAsync(30.5);
            await amp.SendAsync(5, 400);
            await amp.KeepSendingAsync(done.Token);
        }));

        await UntilAsync(watch, events => Faults.All(fault => Of(events, fault.Bed, AlarmKind.Seizure).Count > 0) && Of(events, "flood", AlarmKind.NotAnalysed).Count > 0);
        await floodOver.CancelAsync();
        await UntilAsync(watch, events => Of(events, "garbage", AlarmKind.StreamLost).Count > 0 && Of(events, "silent", AlarmKind.StreamLost).Count > 0);
        sending.Add(silent.KeepSendingAsync(done.Token));
        var events = await UntilAsync(watch, events => events
            .Where(entry => entry.Alarm is { Bed: not ("garbage" or "flood"), Kind: not AlarmKind.Seizure })
            .GroupBy(entry => entry.Alarm.Id).All(alarm => alarm.Any(entry => entry.Change == AlarmChange.Ended)));
        await done.CancelAsync();
        await Task.WhenAll(sending);

        Assert.Contains("stopped sending", Of(events, "silent", AlarmKind.StreamLost)[0].Message, StringComparison.Ordinal);
        Assert.All(Faults, fault =>
        {
            // A machine that is busy enough makes any bed late, and rightly says so.
            var said = Of(events, fault.Bed, AlarmKind.PoorSignal, AlarmKind.NotAnalysed).Select(alarm => $"{alarm.Kind} {alarm.Message}")
                .Where(text => !text.Contains("behind", StringComparison.Ordinal));
            Assert.Equal(fault.Alarm is null ? [] : [fault.Alarm], said.Select(text => text[..Math.Min(text.Length, fault.Alarm?.Length ?? text.Length)]));

            // The first window to hold the seizure ends within a hop of its start.
            Assert.InRange(Of(events, fault.Bed, AlarmKind.Seizure)[0].Seizure.EndSeconds, 70.5, 71.7);
        });
    }

    [Fact]
    public async Task A_bed_follows_an_amplifier_that_restarts_with_other_channels_while_the_wall_clock_steps()
    {
        Outside.Require(File.Exists(FakeTime), "libfaketime is absent");
        using var ward = NewWard();
        var offset = ward.Folder.Write("offset", "+0");

        // Without the last, the runtime's timed waits return at once, and spin.
        Dictionary<string, string> faked = new()
        {
            ["LD_PRELOAD"] = FakeTime,
            ["FAKETIME_TIMESTAMP_FILE"] = offset,
            ["FAKETIME_CACHE_DURATION"] = "1",
            ["FAKETIME_DONT_FAKE_MONOTONIC"] = "1",
            ["FAKETIME_FORCE_MONOTONIC_FIX"] = "0",
        };
        faked.ToList().ForEach(variable => ward.Variable.Add(variable.Key, variable.Value));
        await ward.ServeAsync();
        faked.Keys.ToList().ForEach(name => ward.Variable.Remove(name));
        var watch = await ward.WatchAsync("--from", "0");

        foreach (var (hours, labels, channels) in new[] { (5, "Fp1 F7 T7", "Fp1-F7 F7-T7"), (-5, "C3-P3 C4-P4 ECG", "C3-P3 C4-P4") })
        {
            using var amp = new Amplifier("bed-1", ward.Lsl, labels, hours > 0 ? 250 : 500);
            await amp.SendAsync(12);
            File.Move(ward.Folder.Write("next", $"{hours:+0;-0}h"), offset, overwrite: true);

            // libfaketime reads its file once a second, and a lost stream clears after two.
            using var stepped = new CancellationTokenSource();
            var sending = amp.KeepSendingAsync(stepped.Token);
            await Task.Delay(2100, TestContext.Current.CancellationToken);
            await TestWard.UntilAsync(async () => (await ward.Alarms.ListAlarmsAsync(new())).Alarms.All(alarm => alarm is not { Kind: AlarmKind.StreamLost, Active: true }));
            await stepped.CancelAsync();
            await sending;
            var onset = amp.SentSeconds;
            await amp.SendAsync(5, 400);

            var seizure = (await TestWard.NextAsync(watch, AlarmKind.Seizure)).Alarm.Seizure;
            Assert.InRange(seizure.EndSeconds, onset, onset + 1.2);
            Assert.Equal(hours, Math.Round((seizure.OnsetTime.ToDateTimeOffset() - DateTimeOffset.UtcNow).TotalHours));
            Assert.Equal(channels.Split(' '), (await ward.BedAsync("bed-1", _ => true)).Channels);
            await amp.CloseAsync();
            await TestWard.NextAsync(watch, AlarmKind.StreamLost);
        }

        Assert.Empty(Of(TestWard.Events(watch), "bed-1", AlarmKind.PoorSignal, AlarmKind.StreamAmbiguous));
    }

    private static async Task SendSlowSeizureAsync(Amplifier amp)
    {
        await amp.SendAsync(8, trueHz: 125);
        await amp.SendAsync(12, 400, trueHz: 125);
    }

    private static Task JumpAsync(Amplifier amp, double jumpSeconds, double thenSeconds)
    {
        amp.NextStamp += jumpSeconds;
        return amp.SendAsync(thenSeconds);
    }

    /// <summary>The alarms as they were raised or reworded.</summary>
    private static List<Alarm> Of(List<WatchAlarmsResponse> events, string bed, params AlarmKind[] kinds) =>
        [.. events.Where(entry => entry.Change is AlarmChange.Raised or AlarmChange.Updated).Select(entry => entry.Alarm).Where(alarm => alarm.Bed == bed && kinds.Contains(alarm.Kind))];

    private static async Task<List<WatchAlarmsResponse>> UntilAsync(ChildProcess watch, Func<List<WatchAlarmsResponse>, bool> holds)
    {
        while (TestWard.Events(watch) is var events && !holds(events))
        {
            await watch.WaitForLineAsync(line => line.Contains("\"alarm\"", StringComparison.Ordinal));
        }

        return TestWard.Events(watch);
    }

    private TestWard NewWard() => new() { Setting = { ["Models__0"] = WriteModel(Detection.ModelTask.Seizure) } };
}
