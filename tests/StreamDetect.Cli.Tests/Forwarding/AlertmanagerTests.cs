using System.Text.Json.Nodes;
using StreamDetect.Alarms;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Server.Forwarding;

namespace StreamDetect.Cli.Tests.Forwarding;

/// <summary>Through a real Alertmanager to its receiver.</summary>
public sealed class AlertmanagerTests : IAsyncLifetime
{
    private const string Program = "/usr/bin/prometheus-alertmanager";
    private const string OddBed = "Réa \"1\" {{ .x }} \\ <b>\n";

    private readonly ForwardScene scene = new(escalateAfter: TimeSpan.FromSeconds(1));
    private readonly KeptPort port = new();
    private Receiver pager = null!;
    private ChildProcess? alertmanager;

    private IEnumerable<JsonNode> Told => pager.Taken.SelectMany(post => JsonNode.Parse(post.Body)!["alerts"]!.AsArray()).OfType<JsonNode>();

    public async ValueTask InitializeAsync()
    {
        pager = await Receiver.StartAsync();
        (scene.Setting["Alertmanagers:0"], scene.Setting["Ward"]) = ($"http://127.0.0.1:{port.Number}", "icu");
    }

    [Fact]
    public async Task A_seizure_fires_escalates_outlives_a_restart_and_resolves_when_it_clears()
    {
        await StartAlertmanagerAsync();
        scene.Start();
        var id = scene.Desk.SeizureDetected(OddBed, new(TimeSpan.Zero, TimeSpan.FromSeconds(4), TimeSpan.FromSeconds(4), 0.9f, ["F7-T7"]), DateTimeOffset.UtcNow, "sha");

        var alert = await ToldAsync("StreamDetectAlarm", id, "firing");
        Assert.Equal(
            new Dictionary<string, string>
            {
                ["alertname"] = "StreamDetectAlarm",
                ["alarm_id"] = id,
                ["bed"] = "Réa \"1\" {{ .x }} \\ <b>\\u000a",
                ["ward"] = "icu",
                ["kind"] = "seizure",
                ["priority"] = "medium",
                ["about"] = "patient",
            },
            alert["labels"]!.AsObject().ToDictionary(label => label.Key, label => (string)label.Value!));
        Assert.Equal("high", (string?)(await ToldAsync("StreamDetectAlarmUnanswered", id, "firing"))["labels"]!["priority"]);

        await scene.Desk.AcknowledgeAsync(id, "nurse");
        await ToldAsync("StreamDetectAlarmUnanswered", id, "resolved");
        Assert.Null(Find("StreamDetectAlarm", id, "resolved"));

        StopAlertmanager();
        pager.Taken.Clear();
        await StartAlertmanagerAsync();
        Assert.Equal("nurse", (string?)(await ToldAsync("StreamDetectAlarm", id, "firing"))["annotations"]!["acknowledged_by"]);

        // It clears while nothing forwards, and the next run resolves it.
        await scene.StopCaughtUpAsync("alertmanager-1");
        scene.Desk.Retire(OddBed);
        await scene.FlushAsync();
        scene.Start();
        await ToldAsync("StreamDetectAlarm", id, "resolved");
        Assert.DoesNotContain(Told, told => (string?)told["labels"]!["alertname"] == "StreamDetectAlarmMissed");
    }

    [Fact]
    public async Task Alarms_that_came_and_went_during_an_outage_are_told_as_missed()
    {
        await StartAlertmanagerAsync();
        scene.Pace = scene.Pace with { AlarmAfter = TimeSpan.Zero };
        scene.Start();
        StopAlertmanager();
        await scene.FailingAsync("Alarms are not reaching alertmanager-1: it takes no connection.");
        var last = "";
        for (var times = 0; times < 3; times++)
        {
            last = await scene.RaiseAsync("a");
            await scene.ClearAsync("a");
        }

        // A try that began before the last alarm cleared must not be the one that gets through.
        var failures = await FailuresAsync();
        await TestWard.UntilAsync(async () => await FailuresAsync() != failures);
        await StartAlertmanagerAsync();

        Assert.Equal("3", (string?)(await ToldAsync("StreamDetectAlarmMissed", last, "firing"))["annotations"]!["count"]);
        await ForwardScene.UntilAsync(() => scene.Failing is null);
        await scene.BacklogAsync("alertmanager-1", 0);

        async Task<string> FailuresAsync() => (await scene.MetricsAsync()).Split('\n').Single(line => line.StartsWith("streamdetect_forward_failures_total{", StringComparison.Ordinal));
    }

    [Fact]
    public void Alerts_outlast_a_dead_daemon_and_never_end_before_they_start()
    {
        var (book, now) = (new AlertBook(), DateTimeOffset.UnixEpoch.AddYears(60));
        var alarm = new Alarm("id", "a", AlarmKind.StreamLost, AlarmPriority.Medium, Latching: false, "", RaisedAt: now);
        book.Note(new(now, AlarmChange.Raised, alarm), earlierWereSent: true);
        Assert.Equal(now.AddHours(24), Assert.Single(book.Alerts(all: false, now)).EndsAt);
        book.Taken(now);
        Assert.Empty(book.Alerts(all: false, now));

        // The clock is set back, and the event that ended the alarm is missing.
        now = now.AddHours(-1);
        book.Reconcile([], now);
        var resolved = Assert.Single(book.Alerts(all: false, now));
        Assert.Equal((now, now), (resolved.StartsAt, resolved.EndsAt));

        book.Taken(now);
        Assert.Single(book.Alerts(all: true, now));
        book.Taken(now.AddMinutes(10));
        Assert.Empty(book.Alerts(all: true, now));
    }

    [Theory]
    [InlineData(10, true)]
    [InlineData(120, false)]
    public void An_alert_taken_just_before_an_outage_counts_as_unseen(int secondsBefore, bool isMissed)
    {
        var (book, now) = (new AlertBook(), DateTimeOffset.UnixEpoch.AddYears(60));
        var alarm = new Alarm("id", "a", AlarmKind.StreamLost, AlarmPriority.Medium, Latching: false, "", RaisedAt: now.AddSeconds(-secondsBefore));
        book.Note(new(alarm.RaisedAt, AlarmChange.Raised, alarm), earlierWereSent: true);
        book.Taken(alarm.RaisedAt);

        book.Failed(now);
        book.Note(new(now, AlarmChange.Ended, alarm with { EndedAt = now }), earlierWereSent: true);

        Assert.Equal(isMissed, book.Alerts(all: true, now).Any(alert => alert.Labels["alertname"] == "StreamDetectAlarmMissed"));
    }

    public async ValueTask DisposeAsync()
    {
        await scene.StopAsync();
        StopAlertmanager();
        await scene.DisposeAsync();
        await pager.DisposeAsync();
        port.Dispose();
    }

    private async Task StartAlertmanagerAsync()
    {
        Outside.Require(File.Exists(Program), "prometheus-alertmanager is not installed");
        var config = scene.Folder.Write("alertmanager.yml", $$"""
            route: { receiver: pager, group_by: ['...'], group_wait: 50ms, group_interval: 100ms }
            receivers: [{ name: pager, webhook_configs: [{ url: '{{pager.Url}}' }] }]
            """);
        alertmanager = new(Program, [$"--config.file={config}", $"--storage.path={scene.Folder.PathOf(Path.GetRandomFileName())}", $"--web.listen-address=127.0.0.1:{port.Number}", "--cluster.listen-address="]);
        await alertmanager.WaitForLineAsync(line => line.Contains("Listening", StringComparison.Ordinal));
    }

    private void StopAlertmanager()
    {
        alertmanager?.Dispose();
        alertmanager = null;
    }

    private JsonNode? Find(string name, string id, string status) => Told.FirstOrDefault(alert =>
        ((string?)alert["labels"]!["alertname"], (string?)alert["labels"]!["alarm_id"], (string?)alert["status"]) == (name, id, status));

    private async Task<JsonNode> ToldAsync(string name, string id, string status)
    {
        await ForwardScene.UntilAsync(() => Find(name, id, status) is not null);
        return Find(name, id, status)!;
    }
}
