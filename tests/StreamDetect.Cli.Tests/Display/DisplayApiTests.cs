using System.Net;
using System.Text;
using Google.Protobuf;
using Grpc.Core;
using StreamDetect.Cli.Tests.Intake;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Display;

public sealed class DisplayApiTests : BedScene
{
    [Fact]
    public async Task A_real_daemon_serves_signal_trends_and_history()
    {
        await Ward.ServeAsync();

        await SignalAndTrendsFollowTheAdmissionAsync();
        await SeizureCanBeReadAnsweredAndListedAsync();
        await BadArgumentsAreNamedAsync();
    }

    private async Task SignalAndTrendsFollowTheAdmissionAsync()
    {
        static float QuietOnTheRight(int channel, float value) => channel < 2 ? value : value / 10;
        using var amplifier = new Amplifier("a", Ward.Lsl, "F7 T3 F8 T4") { OffsetMicrovolts = 5000 };
        await amplifier.SendAsync(30, 50, QuietOnTheRight);
        Assert.Equal(["F7", "T7", "F8", "T8"], (await Ward.AnalysedAsync("a", 30)).Electrodes);
        var first = await Beds.ReadSignalAsync(new() { Bed = "a" }, cancellationToken: Cancel);
        await amplifier.SendAsync(20, 50, QuietOnTheRight);
        await Ward.AnalysedAsync("a", 50);
        var second = await GetAsync<ReadSignalResponse>($"v1/beds:readSignal?bed=a&cursor={first.Cursor}");
        var whole = await GetAsync<ReadSignalResponse>("v1/beds:readSignal?bed=a");

        Assert.Equal([("F7-T7", Side.Left), ("F8-T8", Side.Right)], whole.Signal.Channels.Select(channel => (channel.Name, channel.Side)));
        Assert.Equal((false, true), (first.Continues, second.Continues));
        Assert.Equal([(0, 30), (30, 50)], first.Signal.Spans().Concat(second.Signal.Spans()));
        Samples.AssertAlike(whole.Signal.Values(), [.. first.Signal.Values(), .. second.Signal.Values()], 0.01f);

        // A quarter of a cycle in, F7 is 50 µV above T7.
        Assert.InRange(whole.Signal.Channel(0)[1007], 47, 51);
        var before = await TrendsAsync();
        Samples.AssertAlpha(before.Left, 2, 50);
        Samples.AssertAlpha(before.Right, 2, 5);
        Assert.All(before.SeizureScores.Take(5), score => Assert.InRange(score, 0, 1));
        Assert.InRange(before.Threshold, 0.01, 0.999);

        await Beds.StartStandbyAsync(new() { Bed = "a" }, cancellationToken: Cancel);
        Assert.Equal(new ReadSignalResponse(), await Beds.ReadSignalAsync(new() { Bed = "a", Cursor = second.Cursor }, cancellationToken: Cancel));
        await Beds.EndStandbyAsync(new() { Bed = "a" }, cancellationToken: Cancel);
        await TestWard.UntilAsync(async () =>
        {
            await amplifier.SendAsync(5);
            return (await Ward.BedAsync("a", _ => true)).AnalysedSeconds > 51;
        });
        Assert.False((await GetAsync<ReadSignalResponse>($"v1/beds:readSignal?bed=a&cursor={second.Cursor}")).Continues);
        Samples.AssertAlpha((await TrendsAsync()).Left, 2, 50);

        await Beds.DischargePatientAsync(new() { Bed = "a" }, cancellationToken: Cancel);
        Assert.Empty((await GetAsync<ListTrendsResponse>("v1/beds:listTrends")).Beds);
        var next = await Beds.AdmitPatientAsync(new() { Bed = "a" }, cancellationToken: Cancel);
        var fresh = Assert.Single((await Beds.ListTrendsAsync(new(), cancellationToken: Cancel)).Beds);
        Assert.Equal((next.Bed.Admission.Id, 0), (fresh.AdmissionId, fresh.Trends.SeizureScores.Count));

        async Task<Trends> TrendsAsync() => (await GetAsync<ListTrendsResponse>("v1/beds:listTrends?bed=a&sides=true")).Beds.Single().Trends;
    }

    private async Task SeizureCanBeReadAnsweredAndListedAsync()
    {
        await Ward.PlayAsync("b", TestWard.Seizures(90, 45));
        await Ward.AnalysedAsync("b", 90);
        var alarm = await AlarmAsync(AlarmKind.Seizure);
        var live = await Beds.ReadSignalAsync(new() { Bed = "b" }, cancellationToken: Cancel);
        var trends = (await GetAsync<ListTrendsResponse>("v1/beds:listTrends?bed=b")).Beds.Single().Trends;
        Assert.Equal([(30, 90)], live.Signal.Spans());
        Assert.Equal(alarm.Seizure.OnsetSeconds, live.Marks.Seizures[0].StartSeconds);
        Assert.True(trends.SeizureScores[2] < trends.Threshold && trends.SeizureScores[6] > trends.Threshold, trends.ToString());
        Assert.Equal(0, trends.SpikesPerMinute[1]);
        Assert.Null(trends.Left);

        await TestWard.UntilAsync(async () => (await GetAsync<GetClipResponse>($"v1/clips/{alarm.Id}")).DurationSeconds > 60);
        Assert.Equal(trends.Threshold, (await GetAsync<GetClipResponse>($"v1/clips/{alarm.Id}")).Threshold);
        var stored = await GetAsync<ReadClipSignalResponse>($"v1/clips/{alarm.Id}/signal?startSeconds=30&durationSeconds=20");
        Assert.Equal(["Fp1-F7", "F7-T7", "T7-P7", "P7-O1", "Fp2-F8"], stored.Signal.Channels.Take(5).Select(channel => channel.Name));
        Samples.AssertAlike(live.Signal.Values().Take((int)(20 * live.Signal.RateHz) * 18), stored.Signal.Values(), 0.1f);

        var paused = await PostAsync<PauseAudioResponse>("v1/alarms:pauseAudio", """{"bed": "b", "seconds": 60, "user": "Ann"}""");
        Assert.Contains((alarm.Id, "Ann", false), paused.Alarms.Select(quiet => (quiet.Id, quiet.AudioPause.User, quiet.Sounding)));
        Assert.Equal([alarm.Id], await ListAsync("verdicts=VERDICT_UNSPECIFIED"));
        var reviewed = await PostAsync<ReviewAlarmResponse>($"v1/alarms/{alarm.Id}:review", """{"verdict": "VERDICT_FALSE_ALARM", "comment": "Chewing"}""");
        Assert.Equal((Verdict.FalseAlarm, "Chewing"), (reviewed.Alarm.Review.Verdict, reviewed.Alarm.Review.Comment));

        var raised = alarm.RaiseTime.ToString().Trim('"');
        Assert.Equal([alarm.Id], await ListAsync("verdicts=VERDICT_TRUE_ALARM&verdicts=VERDICT_FALSE_ALARM"));
        Assert.Empty(await ListAsync("verdicts=VERDICT_UNSPECIFIED"));
        Assert.Equal([alarm.Id], await ListAsync($"kinds=ALARM_KIND_SEIZURE&kinds=ALARM_KIND_MODEL_REFUSED&startTime={raised}"));
        Assert.Empty(await ListAsync($"kinds=ALARM_KIND_SEIZURE&endTime={raised}"));

        async Task<IEnumerable<string>> ListAsync(string query) => (await GetAsync<ListAlarmsResponse>($"v1/alarms?{query}")).Alarms.Select(listed => listed.Id);
    }

    private async Task BadArgumentsAreNamedAsync()
    {
        await AssertRefusedAsync(Beds.ReadSignalAsync(new() { Bed = "c" }, cancellationToken: Cancel), StatusCode.NotFound, "no such bed");
        await AssertRefusedAsync(Beds.ListTrendsAsync(new() { Bed = "c" }, cancellationToken: Cancel), StatusCode.NotFound, "no such bed");
        await AssertRefusedAsync(Ward.Alarms.ListAlarmsAsync(new() { Kinds = { (AlarmKind)99 } }, cancellationToken: Cancel), StatusCode.InvalidArgument, "99");
        await AssertRefusedAsync(Ward.Alarms.ListAlarmsAsync(new() { EndTime = new() { Nanos = -1 } }, cancellationToken: Cancel), StatusCode.InvalidArgument, "end time");
        (string Path, string Mention)[] refused =
        [
            ("beds:readSignal?bed=a&cursor=1.2", "cursor"), ("beds:listTrends?seconds=-1", "43200"), ("beds:listTrends?seconds=43201", "43200"),
            ("beds:listTrends?stepSeconds=15", "multiple of 10"), ("beds:listTrends?stepSeconds=2147483640", "multiple of 10"), ("beds:listTrends?sides=true", "one bed"),
            ("clips/x/signal?startSeconds=NaN", "start"), ("clips/x/signal?startSeconds=-1", "start"), ("clips/x/signal?durationSeconds=121", "120"),
            ("alarms?startTime=2030-01-02T00:00:00Z&endTime=2030-01-01T00:00:00Z", "before"), ("alarms?kinds=ALARM_KIND_UNSPECIFIED", "Unspecified"),
            ("alarms?kinds=FIRE", "FIRE"), ("alarms?startTime=noon", "noon"), ("beds:listTrends?seconds=many", "many"),
        ];
        await Assert.AllAsync(refused, async call =>
        {
            using var response = await Ward.Http.GetAsync($"v1/{call.Path}", Cancel);
            Assert.Contains(call.Mention, await response.Content.ReadAsStringAsync(Cancel), StringComparison.Ordinal);
            Assert.Equal(HttpStatusCode.BadRequest, response.StatusCode);
        });
    }

    private async Task<T> GetAsync<T>(string path)
        where T : IMessage, new() => JsonParser.Default.Parse<T>(await Ward.Http.GetStringAsync(path, Cancel));

    private async Task<T> PostAsync<T>(string path, string json)
        where T : IMessage, new()
    {
        using var body = new StringContent(json, Encoding.UTF8, "application/json");
        using var response = await Ward.Http.PostAsync(path, body, Cancel);
        return JsonParser.Default.Parse<T>(await response.EnsureSuccessStatusCode().Content.ReadAsStringAsync(Cancel));
    }
}
