using CsCheck;
using StreamDetect.Alarms.Rules;
using StreamDetect.Detection;
using static StreamDetect.Alarms.AlarmChange;
using static StreamDetect.Alarms.Tests.RulesBench;

namespace StreamDetect.Alarms.Tests;

public class AlarmRulesTests
{
    private readonly RulesBench bench = new();

    [Fact]
    public void The_first_detection_raises_an_alarm_that_says_why()
    {
        bench.Window(20, detected: true);

        var alarm = Assert.Single(bench.Updates).Alarm;
        Assert.Equal((AlarmKind.Seizure, AlarmPriority.Medium, true), (alarm.Kind, alarm.Priority, alarm.IsActive));
        Assert.Equivalent(new SeizureEvidence(At(15).Wall, 15, 20, 20.1, 0.9f, ["F7-T7"], "hash") { DetectedSeconds = 5 }, alarm.Seizure, strict: true);
    }

    [Fact]
    public void A_seizure_alarm_latches_until_it_is_acknowledged()
    {
        bench.Window(20, detected: true);
        bench.Quiet(21, 200);
        Assert.True(bench.Updates[^1].Alarm.IsActive);

        bench.Rules.Book.Acknowledge("alarm-1", At(300, "nurse"));

        Assert.Equal([Raised, Ended, Acknowledged], bench.Changes);
        Assert.Empty(bench.Rules.Book.Active);
    }

    [Fact]
    public void An_acknowledged_alarm_stays_while_its_cause_does_and_keeps_the_first_name()
    {
        bench.Window(20, detected: true);
        bench.Rules.Book.Acknowledge("alarm-1", At(21, "first"));
        var alarm = bench.Rules.Book.Acknowledge("alarm-1", At(22, "second"))!;

        Assert.Equal(("first", true), (alarm.Acknowledgement!.User, alarm.IsActive));
        Assert.Equal([Raised, Acknowledged], bench.Changes);
    }

    [Fact]
    public void Lost_signal_never_ends_a_seizure_alarm()
    {
        bench.Window(20, detected: true);
        bench.Report(23, "lost");
        bench.Report(5000, "lost");
        bench.Quiet(5001, 5080);
        Assert.DoesNotContain(Ended, bench.Changes);

        bench.Quiet(5081, 5100);
        Assert.Equal((Ended, AlarmKind.Seizure), (bench.Updates[^1].Change, bench.Updates[^1].Alarm.Kind));
    }

    [Fact]
    public void A_detection_on_a_new_stream_sounds_again()
    {
        bench.Window(20, detected: true);
        bench.Rules.Book.Acknowledge("alarm-1", At(21, "nurse"));
        bench.Rules.StreamStarted(Bed, At(21));
        bench.Window(22, detected: true);

        Assert.Equal([Raised, Acknowledged, Ended, Raised], bench.Changes);
    }

    [Fact]
    public void A_flapping_fault_gives_one_alarm_that_clears_itself()
    {
        for (var second = 0; second < 20; second++)
        {
            bench.Report(second, second % 2 == 0 ? "lost" : null);
        }

        bench.Report(20.9, null);
        Assert.Equal([Raised], bench.Changes);

        bench.Report(21, null);
        Assert.Equal([Raised, Ended], bench.Changes);
        Assert.Empty(bench.Rules.Book.Active);
    }

    [Fact]
    public void A_step_of_the_wall_clock_does_not_clear_a_fault()
    {
        bench.Report(0, "lost");
        bench.Report(1, null);
        bench.Rules.Technical.Report(Bed, AlarmKind.StreamLost, null, new Moment(At(9999).Wall, TimeSpan.FromSeconds(1.5)));

        Assert.Equal([Raised], bench.Changes);
    }

    [Fact]
    public void Restored_alarms_carry_on_and_end_when_their_bed_is_retired()
    {
        bench.Window(20, detected: true);
        bench.Report(21, "lost");
        var restarted = new RulesBench([.. bench.Rules.Book.Active]);

        restarted.Report(30, "lost");
        Assert.Empty(restarted.Updates);

        restarted.Rules.Retire(Bed, At(31));
        Assert.Equal([Ended, Ended], restarted.Changes);
        Assert.Equal(AlarmKind.Seizure, Assert.Single(restarted.Rules.Book.Active).Kind);
    }

    [Fact]
    public void Live_alarms_are_the_episodes_of_a_file() => Gen.Select(Gen.OneOf(Gen.Int[1, 200], Gen.Int[90, 100]), Gen.Float[0.5f, 1f]).List[1, 30].Seeded().Sample(
        steps =>
        {
            var live = new RulesBench();
            List<SeizureDetection> detections = [];
            var end = 10;
            foreach (var (pause, score) in steps)
            {
                live.Quiet(end + 1, end + pause - 1);
                live.Window(end += pause, detected: true, score);
                detections.Add(DetectionEndingAt(end, score));
            }

            live.Quiet(end + 1, end + 100);
            var ended = live.Updates.Where(update => update.Change == Ended).Select(update => update.Alarm.Seizure!);
            Assert.Equal(
                DetectionMerger.Merge(detections).Select(episode => (episode.Start.TotalSeconds, episode.End.TotalSeconds, episode.RaisedAt.TotalSeconds, episode.Score)),
                ended.Select(seizure => (seizure.OnsetSeconds, seizure.EndSeconds, seizure.RaisedSeconds, seizure.Score)));
        },
        iter: 300,
        threads: 1);
}
