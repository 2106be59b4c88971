using System.Reflection;
using Microsoft.Extensions.Time.Testing;
using StreamDetect.Alarms.Journal;
using StreamDetect.Server.Forwarding;
using StreamDetect.Signal;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Forwarding;

public sealed class PositionTests : WebhookTest
{
    [Fact]
    public async Task A_first_start_sends_the_active_alarms_even_if_it_ends_before_they_are_taken()
    {
        await Scene.RaiseAsync("active");
        await ComeAndGoAsync("history");
        Hook.Answer = Receiver.Status(503, "Retry-After", "240");
        Scene.Start();
        await ComeAndGoAsync("later");
        await Scene.BacklogAsync("webhook", 3);
        await ForwardScene.UntilAsync(() => !Hook.Tried.IsEmpty && File.Exists(Scene.Folder.PathOf("forward/webhook.json")));
        await Scene.StopAsync();

        Hook.Answer = null;
        Scene.Start();
        await Scene.StopCaughtUpAsync();
        await ComeAndGoAsync("stopped");
        Scene.Start();
        await Scene.StopCaughtUpAsync();

        Assert.Equal(["active+", "later+", "later-", "stopped+", "stopped-"], Story);
    }

    [Theory]
    [InlineData("", "webhook.json is damaged")]
    [InlineData("""{"format":1,"position":{"journalId":"x"}}""", "webhook.json is damaged")]
    [InlineData("""{"format":2,"position":{"journalId":"ID","sequence":0,"activeSent":true}}""", "not a position of format 1")]
    [InlineData("""{"format":1,"position":{"journalId":"other","sequence":0,"activeSent":true}}""", "in another journal")]
    [InlineData("""{"format":1,"position":{"journalId":"ID","sequence":99,"activeSent":true}}""", "in another journal")]
    public async Task A_position_that_is_no_use_starts_from_the_active_alarms_and_says_so(string text, string mention)
    {
        await ComeAndGoAsync("history");
        await Scene.RaiseAsync("active");
        Scene.Folder.Write("forward/webhook.json", text.Replace("ID", Scene.Desk.Feed.JournalId, StringComparison.Ordinal));

        Scene.Start();

        await Scene.FailingAsync(mention);
        await Hook.EventOfAsync("active");
        Assert.Equal(["active+"], Story);
    }

    [Fact]
    public async Task Removed_events_raise_an_alarm_and_the_rest_go_out()
    {
        Scene.Start();
        await Scene.StopCaughtUpAsync();
        await ComeAndGoAsync("removed");
        await Scene.RaiseAsync("active");
        await Scene.ReopenAsync(() => SqliteJournal.Open(Scene.Folder.Root, new FakeTimeProvider(DateTimeOffset.UtcNow.AddYears(20))));
        await ForwardScene.UntilAsync(() => Scene.Desk.Feed.WholeAfter > 0 && Scene.Desk.Feed.ReadAfter(0)[0].Sequence > 1);

        Scene.Start();

        await Scene.FailingAsync("Some events may never reach webhook: the journal no longer holds");
        await Hook.EventOfAsync("active");
        Assert.Equal(["active+"], Story);
    }

    [Fact]
    public void A_failure_is_told_after_30_seconds_and_a_loss_for_10_minutes()
    {
        var clock = new FakeTimeProvider();
        var health = new TargetHealth("webhook", new(), clock, Scene, Prometheus.Metrics.WithCustomRegistry(new()).CreateCounter("failures", ""));
        health.Failed("it is down", clock.GetTimestamp());
        health.Lost("they are gone");

        clock.Advance(TimeSpan.FromSeconds(29));
        Assert.Equal(["Some events may never reach webhook: they are gone."], health.Problems());

        health.Failed("it hangs", clock.GetTimestamp());
        clock.Advance(TimeSpan.FromSeconds(1));
        Assert.Equal(2, health.Problems().Count());

        clock.Advance(TimeSpan.FromMinutes(9.5));
        Assert.Equal(["Alarms are not reaching webhook: it hangs."], health.Problems());
    }

    [Fact]
    public async Task Alertmanager_gets_the_active_alarms_while_earlier_events_cannot_be_read()
    {
        (Scene.Setting["Webhook:Url"], Scene.Setting["Alertmanagers:0"], Scene.Pace) = (null, $"{Hook.Url}", Scene.Pace with { AlarmAfter = TimeSpan.Zero });
        await Scene.Store.WriteAsync("alertmanager-1", new(Scene.Desk.Feed.JournalId, 0, ActiveSent: true), TestContext.Current.CancellationToken);
        var earlier = await Scene.RaiseAsync("earlier");
        await Scene.ClearAsync("earlier");
        var journal = (UnreadableJournal)DispatchProxy.Create<IJournal, UnreadableJournal>();
        await Scene.ReopenAsync(() => journal.Over(SqliteJournal.Open(Scene.Folder.Root)));
        var active = await Scene.RaiseAsync("active");

        Scene.Start();

        await Scene.FailingAsync("The disk cannot be read.");
        Assert.Contains(active, Hook.Taken.First().Body, StringComparison.Ordinal);
        Assert.DoesNotContain(Hook.Taken, post => post.Body.Contains(earlier, StringComparison.Ordinal));

        journal.IsMended = true;
        await Scene.StopCaughtUpAsync("alertmanager-1");
        Assert.Contains(Hook.Taken, post => post.Body.Contains($"\"StreamDetectAlarmMissed\",\"alarm_id\":\"{earlier}\"", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_position_that_cannot_be_written_holds_up_nothing_and_is_written_later()
    {
        var obstacle = Scene.Folder.Write("forward", "");
        Scene.Start();
        await ComeAndGoAsync("a");
        await Hook.EventOfAsync("a", AlarmChange.Ended);
        await ForwardScene.UntilAsync(() => Scene.Logged.Any(line => line.StartsWith("Cannot store how far forwarding to webhook", StringComparison.Ordinal)));

        File.Delete(obstacle);

        await Scene.StopCaughtUpAsync();
        Assert.Equal(["a+", "a-"], Story);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task While_the_store_is_away_new_alarms_go_out_and_the_backlog_follows(bool hangs)
    {
        await Scene.Store.WriteAsync("webhook", new(Scene.Desk.Feed.JournalId, 0, ActiveSent: true), TestContext.Current.CancellationToken);
        await ComeAndGoAsync("backlog");
        var store = new AbsentStore(Scene.Store, hangs);
        (Scene.Store, Scene.Pace) = (store, Scene.Pace with { Position = TimeSpan.FromMilliseconds(50), AlarmAfter = TimeSpan.Zero });
        Scene.Start();
        await Scene.RaiseAsync("new");
        await Hook.EventOfAsync("new");
        await Scene.FailingAsync("its position cannot be read");

        store.Back.SetResult();

        await ForwardScene.UntilAsync(() => Scene.Failing is null);
        await Scene.StopCaughtUpAsync();
        Assert.Equal(["new+", "backlog+", "backlog-", "new+"], Story);
    }

    [Fact]
    public async Task A_store_that_hangs_does_not_hold_up_a_stop()
    {
        (Scene.Store, Scene.Pace) = (new AbsentStore(Scene.Store, hangs: true), Scene.Pace with { Position = TimeSpan.Zero });
        Scene.Start();
        await Scene.RaiseAsync("a");
        await Hook.EventOfAsync("a");

        await Scene.StopAsync().WaitAsync(TimeSpan.FromMinutes(1), TestContext.Current.CancellationToken);

        Assert.False(Directory.Exists(Scene.Folder.PathOf("forward")));
    }

    private async Task ComeAndGoAsync(string bed)
    {
        await Scene.RaiseAsync(bed);
        await Scene.ClearAsync(bed);
    }

    public class UnreadableJournal : DispatchProxy
    {
        private IJournal? inner;

        public bool IsMended { get; set; }

        public IJournal Over(IJournal journal)
        {
            inner = journal;
            return (IJournal)this;
        }

        protected override object? Invoke(MethodInfo? targetMethod, object?[]? args) =>
            targetMethod!.Name == nameof(IJournal.ReadAfter) && !IsMended ? throw new StreamDetectException("The disk cannot be read.") : targetMethod.Invoke(inner, args);
    }

    /// <summary>Deaf to cancellation too.</summary>
    private sealed class AbsentStore(IPositionStore inner, bool hangs) : IPositionStore
    {
        public TaskCompletionSource Back { get; } = new();

        private Task Presence => hangs || Back.Task.IsCompleted ? Back.Task : throw new TimeoutException("The store is away.");

        public async Task<ForwardPosition?> ReadAsync(string name, CancellationToken stop)
        {
            await Presence;
            return await inner.ReadAsync(name, stop);
        }

        public async Task WriteAsync(string name, ForwardPosition position, CancellationToken stop)
        {
            await Presence;
            await inner.WriteAsync(name, position, stop);
        }
    }
}
