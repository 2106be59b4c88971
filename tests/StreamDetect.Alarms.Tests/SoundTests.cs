using StreamDetect.Alarms.Rules;
using static StreamDetect.Alarms.AlarmChange;
using static StreamDetect.Alarms.Tests.RulesBench;

namespace StreamDetect.Alarms.Tests;

public class SoundTests
{
    private readonly RulesBench bench = new();

    [Fact]
    public void A_pause_hides_neither_a_new_alarm_nor_an_escalation()
    {
        bench.Report(0, "lost");
        bench.Rules.Sound.Pause(Bed, AudioPause.Longest, At(60, "nurse"));
        bench.Window(70, detected: true);
        bench.Rules.Sound.Tick(At(119.9));
        bench.Rules.Sound.Tick(At(120));

        Assert.Equal(
            [(Raised, true, "streamdetect"), (AudioPaused, false, "nurse"), (Raised, true, "streamdetect"), (Escalated, true, "streamdetect")],
            bench.Updates.Select(update => (update.Change, update.Alarm.IsSounding, update.User)));
        Assert.Equal((At(120).Wall, AlarmPriority.High), (bench.Updates[^1].Time, bench.Updates[^1].Alarm.Priority));
    }

    [Theory]
    [InlineData(100, 20)]
    [InlineData(5000, 0)]
    [InlineData(-5000, 120)]
    public void A_restored_alarm_has_waited_since_it_was_raised(int startedSeconds, int escalatesAfterSeconds)
    {
        bench.Report(0, "lost");
        var started = new Moment(At(startedSeconds).Wall, TimeSpan.Zero);
        var restarted = new RulesBench(started, bench.Stored());

        var first = Enumerable.Range(0, 200).First(second =>
        {
            restarted.Rules.Sound.Tick(started with { Uptime = TimeSpan.FromSeconds(second) });
            return restarted.Changes.Contains(Escalated);
        });

        Assert.Equal(escalatesAfterSeconds, first);
    }

    [Fact]
    public void An_acknowledged_fault_sounds_again_for_another_cause_but_not_for_a_new_figure_or_a_fault_that_mends()
    {
        bench.Report(0, "T7 is flat for 3 s.", AlarmKind.PoorSignal);
        bench.Rules.Book.Acknowledge("alarm-1", At(1, "nurse"));
        bench.Report(2, "T7 is flat for 14.5 s.", AlarmKind.PoorSignal);
        bench.Report(3, "T7 is flat for 15 s. T8 is flat for 3 s.", AlarmKind.PoorSignal);
        Assert.True(Assert.Single(bench.Rules.Book.Active).IsSounding);

        bench.Rules.Book.Acknowledge("alarm-2", At(4, "nurse"));
        bench.Report(5, "T8 is flat for 5 s.", AlarmKind.PoorSignal);

        Assert.Equal([Raised, Acknowledged, Updated, Ended, Raised, Acknowledged, Updated], bench.Changes);
    }

    [Theory]
    [InlineData(AlarmKind.BedsMoving, "1 bed of node n-1 is not being analysed: Bed 1.", "2 beds of nodes n-1, n-2 are not being analysed: Bed 1, Bed 2.", true)]
    [InlineData(AlarmKind.BedsMoving, "2 beds of node n-1 are not being analysed: Bed 1, Bed 2.", "1 bed of node n-1 is not being analysed: Bed 1.", false)]
    [InlineData(AlarmKind.BedsMoving, "1 bed of node n-1 is not being analysed: Bed 1.", "1 bed of node n-1 had no analysis for up to 3.5 s: Bed 1.", false)]
    [InlineData(AlarmKind.ClusterDegraded, "Node n-1 does not answer.", "Node n-1 does not answer. Node n-2 does not answer.", true)]
    [InlineData(AlarmKind.ClusterDegraded, "Node host:8712 does not answer.", "Node host:8713 does not answer.", true)]
    public void A_cluster_s_acknowledged_alarm_sounds_again_only_for_another_bed_or_node(AlarmKind kind, string first, string second, bool sounds)
    {
        bench.Report(0, first, kind);
        bench.Rules.Book.Acknowledge("alarm-1", At(1, "nurse"));
        bench.Report(2, second, kind);

        Assert.Equal(sounds, Assert.Single(bench.Rules.Book.Active).IsSounding);
    }

    [Fact]
    public void A_lost_stream_is_one_cause_however_it_is_worded()
    {
        bench.Report(0, "The stream closed.");
        bench.Rules.Book.Acknowledge("alarm-1", At(1, "nurse"));
        bench.Report(2, "The stream is not found.");

        Assert.Equal([Raised, Acknowledged, Updated], bench.Changes);
    }
}
