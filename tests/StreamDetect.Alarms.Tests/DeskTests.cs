using System.Reflection;
using Microsoft.Extensions.Time.Testing;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Alarms.Journal;
using static StreamDetect.Alarms.AlarmChange;
using static StreamDetect.Alarms.Tests.RulesBench;

namespace StreamDetect.Alarms.Tests;

public sealed class DeskTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly FakeTimeProvider clock = new();
    private readonly IJournal journal;

    public DeskTests() => journal = SqliteJournal.Open(folder.PathOf("data"));

    [Fact]
    public async Task Time_and_reports_go_on_while_the_writer_is_held_up()
    {
        await using var desk = new AlarmDesk(journal, clock);
        var (held, released) = (new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously), new TaskCompletionSource());
        desk.Feed.Published += _ =>
        {
            held.TrySetResult();
            released.Task.Wait();
        };
        desk.Report(Bed, AlarmKind.StreamLost, "lost");
        await held.Task;

        clock.Advance(TimeSpan.FromMinutes(2));
        desk.Report(Bed, AlarmKind.StreamLost, "still lost");
        var hadStalled = desk.HasStalled;
        released.SetResult();
        await desk.FlushAsync();

        Assert.Equal((true, false), (hadStalled, desk.HasStalled));
        Assert.Equal([Raised, Escalated, Updated], desk.Feed.ReadAfter(0).OfType<AlarmEvent>().Select(entry => entry.Update.Change));
    }

    [Fact]
    public async Task Waiting_for_the_journal_is_no_stall()
    {
        var slow = DispatchProxy.Create<IJournal, HeldJournal>();
        var hold = (HeldJournal)(object)slow;
        hold.Real = journal;
        await using var desk = new AlarmDesk(slow, clock);
        await hold.Reached.Task;

        clock.Advance(TimeSpan.FromHours(1));
        var hadStalled = desk.HasStalled;
        hold.Released.SetResult();

        Assert.False(hadStalled);
    }

    [Fact]
    public async Task A_cleared_alarm_keeps_its_burden_over_a_restart_and_can_be_reviewed_without_coming_back()
    {
        string id;
        await using (var desk = new AlarmDesk(journal, clock))
        {
            desk.Admit(Bed, "stay");
            id = desk.SeizureDetected(Bed, DetectionEndingAt(20), clock.GetUtcNow(), "hash");
            await desk.AcknowledgeAsync(id, "nurse");
            desk.Retire(Bed);
            Assert.False((await desk.ReviewAsync(id, Verdict.TrueAlarm, "", "nurse"))!.IsActive);
        }

        clock.Advance(TimeSpan.FromMinutes(10));
        await using var restarted = new AlarmDesk(journal, clock);
        restarted.Admit(Bed, "stay");
        await restarted.ReviewAsync(id, Verdict.FalseAlarm, "Chewing.", "doctor");

        Assert.Equal(new Burden(TimeSpan.Zero, TimeSpan.FromSeconds(5)), restarted.BurdenOf(Bed));
        Assert.Equal(new Review(Verdict.FalseAlarm, "Chewing.", "doctor", clock.GetUtcNow()), restarted.Feed.Find(id)!.Review);
        Assert.Equal(["nurse", "doctor"], journal.ReadAfter(0, 100).OfType<AlarmEvent>().Where(entry => entry.Update.Change == Reviewed).Select(entry => entry.Update.User));
        Assert.Empty(restarted.Feed.Snapshot().Active);
        Assert.Null(await restarted.ReviewAsync("nothing", Verdict.TrueAlarm, "", "doctor"));
    }

    public void Dispose()
    {
        journal.Dispose();
        folder.Dispose();
    }

    public class HeldJournal : DispatchProxy
    {
        internal IJournal? Real { get; set; }

        internal TaskCompletionSource Reached { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        internal TaskCompletionSource Released { get; } = new();

        protected override object? Invoke(MethodInfo? targetMethod, object?[]? args)
        {
            if (targetMethod!.Name == nameof(IJournal.Append))
            {
                Reached.TrySetResult();
                Released.Task.Wait();
            }

            return targetMethod.Invoke(Real, args);
        }
    }
}
