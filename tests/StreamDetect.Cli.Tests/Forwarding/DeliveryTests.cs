using Microsoft.Data.Sqlite;
using StreamDetect.Cli.Tests.Security;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Server.Forwarding;
using StreamDetect.Server.Settings;

namespace StreamDetect.Cli.Tests.Forwarding;

public sealed class DeliveryTests : WebhookTest
{
    [Fact]
    public async Task Every_event_arrives_in_order_through_random_faults()
    {
        var random = new Random(1);
        Scene.Start();
        Hook.Answer = context =>
        {
            switch (random.Next(8))
            {
                case 0:
                    return Receiver.Status(503)(context);
                case 1:
                    context.Abort();
                    break;
                case var luck:
                    // Now and then the answer is lost after the event was taken.
                    Hook.Taken.Enqueue(Hook.Tried.Last());
                    return Receiver.Status(luck == 2 ? 500 : 204)(context);
            }

            return Task.CompletedTask;
        };
        for (var bed = 0; bed < 20; bed++)
        {
            await Scene.RaiseAsync($"bed {bed}");
            await Scene.ClearAsync($"bed {bed}");
        }

        await Scene.StopCaughtUpAsync();

        var once = Hook.Taken.DistinctBy(post => post.Key).ToList();
        Assert.True(once.Count < Hook.Taken.Count);
        Assert.Equal(Scene.Desk.Feed.ReadAfter(0).Select(entry => entry.Sequence), once.Select(post => (long)post.Event.Sequence));
        Assert.All(once, post => Assert.Equal($"{Scene.Desk.Feed.JournalId}-{post.Event.Sequence}", post.Key));
    }

    [Theory]
    [InlineData(400, "HTTP 400")]
    [InlineData(401, "HTTP 401 (check Token)")]
    [InlineData(307, "redirects are not followed")]
    public async Task A_refusal_that_lasts_raises_an_alarm_and_drops_nothing(int status, string mention)
    {
        (Scene.Setting["Webhook:Url"], Scene.Setting["Webhook:Token"]) = ($"{Hook.Url}secret-path?key=secret-query", "secret-token");
        (Scene.Pace, Hook.Answer) = (Scene.Pace with { AlarmAfter = TimeSpan.Zero }, Receiver.Status(status, "Location", $"{Hook.Url}secret-elsewhere"));
        Scene.Start();
        await Scene.RaiseAsync("a");
        await Scene.ClearAsync("a");

        await Scene.FailingAsync(mention);
        await Scene.BacklogAsync("webhook", 3);
        var shown = string.Join('\n', [Scene.Failing, await Scene.MetricsAsync(), .. Scene.Logged]);
        Assert.Matches("""streamdetect_forward_failures_total\{target="webhook"\} [1-9]""", shown);
        Assert.DoesNotContain("secret", shown, StringComparison.Ordinal);

        Hook.Answer = null;
        await ForwardScene.UntilAsync(() => Scene.Failing is null);
        await Scene.BacklogAsync("webhook", 0);
        Assert.Equal(["a+", "a-"], Story);
        Assert.All(Hook.Tried, post => Assert.Equal(("/secret-path?key=secret-query", "Bearer secret-token"), (post.Target, post.Authorization)));
    }

    [Fact]
    public async Task A_target_that_hangs_times_out_and_a_stop_clears_the_alarm()
    {
        (Scene.Pace, Hook.Answer) = (Scene.Pace with { AlarmAfter = TimeSpan.Zero, Answer = TimeSpan.FromMilliseconds(200) }, Receiver.HangAsync);
        Scene.Start();
        await Scene.RaiseAsync("a");
        await Scene.FailingAsync("Alarms are not reaching webhook: it does not answer in time.");

        await Scene.StopAsync();
        await Scene.FlushAsync();
        Assert.Null(Scene.Failing);
    }

    [Fact]
    public async Task A_target_that_hangs_delays_no_other()
    {
        await using var stuck = await Receiver.StartAsync();
        (stuck.Answer, Scene.Setting["Alertmanagers:0"]) = (Receiver.HangAsync, $"http://ward:p%40ss@{stuck.Url.Authority}/prefix/");
        Scene.Start();
        await ForwardScene.UntilAsync(() => !stuck.Tried.IsEmpty);

        await Scene.RaiseAsync("a");

        await Hook.EventOfAsync("a");
        await Scene.BacklogAsync("alertmanager-1", 1);
        Assert.Equal(new("/prefix/api/v2/alerts", $"Basic {Convert.ToBase64String("ward:p@ss"u8)}", "", "[]"), Assert.Single(stuck.Tried));
        await Scene.StopAsync();
    }

    [Fact]
    public async Task Retry_After_holds_back_the_next_try()
    {
        (Scene.Pace, Hook.Answer) = (Scene.Pace with { AlarmAfter = TimeSpan.FromMilliseconds(500) }, Receiver.Status(429, "Retry-After", "240"));
        Scene.Start();
        await Scene.RaiseAsync("a");

        await Scene.FailingAsync("HTTP 429");

        Assert.Single(Hook.Tried);
    }

    [Theory]
    [InlineData(1, null, 0.5)]
    [InlineData(3, null, 2)]
    [InlineData(int.MaxValue, null, 15)]
    [InlineData(3, -60, 2)]
    [InlineData(1, 120, 120)]
    [InlineData(1, 86_400, 300)]
    public void Waits_double_up_to_a_cap(int failures, int? retryAfter, double seconds) =>
        Assert.Equal(seconds, new Pace().WaitAfter(failures, retryAfter is null ? null : TimeSpan.FromSeconds(retryAfter.Value)).TotalSeconds);

    [Fact]
    public async Task A_private_authority_is_trusted_only_where_it_is_named()
    {
        var authority = new TestAuthority(Scene.Folder);
        await using var secure = await Receiver.StartAsync(new TlsSettings(authority.PemFile, authority.KeyFile, null).Load());
        (Scene.Setting["Webhook:Url"], Scene.Setting["Webhook:CaFile"], Scene.Setting["Alertmanagers:0"]) = ($"{secure.Url}hook", authority.RootFile, $"{secure.Url}");
        Scene.Pace = Scene.Pace with { AlarmAfter = TimeSpan.Zero };
        Scene.Start();
        await Scene.RaiseAsync("a");

        await secure.EventOfAsync("a");
        await Scene.FailingAsync("alertmanager-1: TLS fails");
        Assert.All(secure.Tried, post => Assert.Equal("/hook", post.Target));
    }

    [Fact]
    public async Task An_event_that_cannot_be_stored_goes_out_marked()
    {
        Scene.Start();
        await using var locker = new SqliteConnection($"Data Source={Scene.Folder.PathOf("journal.db")};Pooling=false");
        await locker.OpenAsync(TestContext.Current.CancellationToken);
        await using var held = await locker.BeginTransactionAsync(TestContext.Current.CancellationToken);

        await Scene.RaiseAsync("a");

        await Hook.EventOfAsync("a");
        Assert.True(Hook.Taken.First().Event.NotStored);
    }

    [Fact]
    public async Task A_daemon_that_is_killed_carries_on_with_the_lines_of_watch_and_no_label()
    {
        using var ward = new TestWard();
        (ward.Setting["Beds__0"], ward.Setting["Forward__Webhook__Url"]) = ("a", $"{Hook.Url}secret-path");
        await ward.ServeAsync();
        await Hook.EventOfAsync("a");
        var before = Hook.Taken.Count;
        Hook.Answer = Receiver.Status(503);
        var beds = new V1.BedService.BedServiceClient(ward.Channel);
        await beds.DischargePatientAsync(new() { Bed = "a" }, cancellationToken: TestContext.Current.CancellationToken);
        await beds.AdmitPatientAsync(new() { Bed = "a", Label = "Mrs Private" }, cancellationToken: TestContext.Current.CancellationToken);
        await ward.Daemon.WaitForLineAsync(line => line.Contains("Forwarding to webhook fails", StringComparison.Ordinal));
        await TestWard.UntilAsync(async () => File.Exists(ward.Folder.PathOf("data/forward/webhook.json"))
            && (await ward.Http.GetStringAsync("/metrics")).Split('\n').Any(line => line.StartsWith("streamdetect_forward_backlog_events{", StringComparison.Ordinal) && !line.EndsWith(" 0", StringComparison.Ordinal)));
        var killed = await ward.SignalDaemonAsync("KILL");

        Hook.Answer = null;
        await ward.ServeAsync();
        await new V1.BedService.BedServiceClient(ward.Channel).DischargePatientAsync(new() { Bed = "a" }, cancellationToken: TestContext.Current.CancellationToken);
        await ForwardScene.UntilAsync(() => Hook.Taken.DistinctBy(post => post.Key).Count(post => post.Event.Action?.Kind == V1.ActionKind.Discharged) == 2);
        Assert.Equal(0, (await ward.SignalDaemonAsync("TERM")).ExitCode);

        List<string> sent = [.. Hook.Taken.DistinctBy(post => post.Key).Select(post => post.Body)];
        var journal = (await ward.Start("journal", "export", "--data", ward.Folder.PathOf("data")).WaitForExitAsync()).Output.Split('\n');
        Assert.Equal(journal.SkipWhile(line => line != sent[0]).Take(sent.Count), sent);
        Assert.Contains(Hook.Taken.Skip(before), post => post.Event.Action?.Kind == V1.ActionKind.Admitted);
        Assert.DoesNotContain(sent, line => line.Contains("Private", StringComparison.Ordinal));
        Assert.DoesNotContain("secret", killed.Error, StringComparison.Ordinal);
    }
}
