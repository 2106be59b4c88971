using StreamDetect.Cli.Tests.Intake;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Lsl;
using StreamDetect.Recordings;
using StreamDetect.Server.Markers;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Streams;

public sealed class MarkerTests : WardTest
{
    private const string OddBed = "O'Neil <7>\u202e";

    [Fact]
    public async Task Each_bed_has_its_own_markers_which_line_up_with_the_stamps_of_its_EEG()
    {
        var start = new TaskCompletionSource();
        var plan = TestWard.Seizures(190, 12) with { ArtefactsPerMinute = 0 };
        plan = plan with { Events = [.. plan.Events, new PlannedEvent(ActivityKind.Spike, TimeSpan.FromSeconds(80)) { Electrode = "T7", Microvolts = 300 }] };
        WireStream[] streams =
        [
            new("bed-1", plan) { IsExact = true, Start = start.Task, Stamp = seconds => (seconds < 65 ? 9000 : 8000) + seconds },
            new(OddBed, plan) { IsExact = true, Start = start.Task, Stamp = seconds => 1.8e9 + seconds },
        ];
        var host = Ward.Own(new WireHost(Ward.Lsl));
        Array.ForEach(streams, host.Offer);
        Ward.Setting["Markers"] = "true";
        await Ward.ServeAsync();
        string[] texts = ["bed-1", @"O'Neil <7>\u202e"];
        StreamInlet[] inlets = [await ConnectAsync("bed-1 StreamDetect"), await ConnectAsync("O\u2019Neil <7>\\u202e StreamDetect")];
        await ConnectAsync("bed-1 StreamDetect");

        // An inlet that has begun its second wave of probes has measured the clock.
        await TestWard.UntilAsync(() => Task.FromResult(host.Probes.Count(probes => probes > 8) == 2));
        start.SetResult();

        foreach (var (stream, inlet, text) in streams.Zip(inlets, texts))
        {
            var markers = await ReadAsync(inlet, $"seizure_end {text}", $"spike_left {text}");
            var seizure = (await Ward.Alarms.ListAlarmsAsync(new() { Bed = stream.Name }, cancellationToken: Cancel)).Alarms.Single(alarm => alarm.Kind == AlarmKind.Seizure).Seizure;
            var seizures = markers.FindAll(marker => marker.Text.StartsWith("seizure", StringComparison.Ordinal));
            Assert.Equal([$"seizure_onset {text}", $"seizure_alarm {text}", $"seizure_end {text}"], seizures.Select(marker => marker.Text));
            Close.Equal(new[] { seizure.OnsetSeconds, seizure.RaisedSeconds, seizure.EndSeconds }.Select(OnOurClock), seizures.Select(marker => marker.Stamp), 0.05);
            Assert.Contains(markers, marker => marker.Text == $"spike_left {text}" && Math.Abs(marker.Stamp - OnOurClock(80)) < 0.25);

            double OnOurClock(double seconds) => stream.Stamp(seconds) - WireHost.ClockAheadSeconds;
        }

        var info = inlets[0].Info;
        Assert.Equal(("Markers", 1, 0, ChannelFormat.String), (info.Type, info.ChannelCount, info.NominalRateHz, info.Format));
        Assert.Equal($"streamdetect-markers:{info.Hostname}:bed-1", info.SourceId);
        Assert.Equal(2, (await new BedService.BedServiceClient(Ward.Channel).ListBedsAsync(new(), cancellationToken: Cancel)).Beds.Count);
    }

    [Fact]
    public void Stamps_are_followed_through_a_drop_and_evened_out_over_bursts()
    {
        var map = new StampMap(250);
        map.Correct(-100);
        map.Add(TimeSpan.Zero, [.. Enumerable.Range(0, 250 * 600).Select(sample => 100 + (sample / 8 * 8 / 250.0) + (sample < 250 * 500 ? 0 : 0.2))]);
        map.Correct(null);

        Close.Equal([449.986, 550.186], [map.StampOf(TimeSpan.FromSeconds(450)).Stamp, map.StampOf(TimeSpan.FromSeconds(550)).Stamp], 0.001);
    }

    [Theory]
    [InlineData(null, 7.0)]
    [InlineData(0.0, double.NaN)]
    public void Without_a_clock_answer_or_stamps_a_marker_goes_by_arrival(double? correction, double stamp)
    {
        var (map, before) = (new StampMap(250), LslClock.Now);
        map.Correct(correction);
        map.Add(TimeSpan.FromSeconds(10), [.. Enumerable.Repeat(stamp, 250)]);

        var marker = map.StampOf(TimeSpan.FromSeconds(10.25));
        Assert.True(marker.IsByArrival);
        Assert.InRange(marker.Stamp + 0.75, before - 1e-6, LslClock.Now);
    }

    private static async Task<List<(string Text, double Stamp)>> ReadAsync(StreamInlet inlet, params string[] awaited)
    {
        var (markers, text, stamp) = (new List<(string Text, double Stamp)>(), new string[1], new double[1]);
        while (awaited.Except(markers.Select(marker => marker.Text)).Any())
        {
            var reading = inlet.ReadStringsAsync(text, stamp, Cancel).AsTask();
            await Task.WhenAny(reading, Task.Delay(TimeSpan.FromMinutes(3), Cancel));
            Assert.True(reading.IsCompleted && await reading == 1, $"Only these came: {string.Join(", ", markers)}");
            markers.Add((text[0], stamp[0]));
        }

        return markers;
    }

    private async Task<StreamInlet> ConnectAsync(string name)
    {
        var found = await new StreamResolver(Ward.Lsl).FindAsync(StreamQuery.Where("name", name), Cancel).WaitAsync(TimeSpan.FromMinutes(3), Cancel);
        return Ward.Own(await StreamInlet.ConnectAsync(found, cancellation: Cancel));
    }
}
