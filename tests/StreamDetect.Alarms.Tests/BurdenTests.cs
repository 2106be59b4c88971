using System.Runtime.InteropServices;
using CsCheck;
using StreamDetect.Detection;
using static StreamDetect.Alarms.AlarmKind;
using static StreamDetect.Alarms.Tests.RulesBench;

namespace StreamDetect.Alarms.Tests;

public class BurdenTests
{
    private readonly RulesBench bench = new();

    private enum Stretch { Seizure, Quiet, Gap, NewStream, Standby, Discharge }

    [Fact]
    public void A_long_seizure_is_prolonged_at_5_minutes_and_status_at_10_until_it_leaves_the_hour()
    {
        bench.Seizure(100, 700);
        bench.Quiet(701, 4000);

        Assert.Equal([(Seizure, 105), (ProlongedSeizure, 400), (StatusEpilepticus, 700)], Times(AlarmChange.Raised));
        Assert.Equal([(Seizure, 795), (ProlongedSeizure, 795), (StatusEpilepticus, 3701)], Times(AlarmChange.Ended));
        Assert.All(bench.Stored().Skip(1), alarm => Assert.Equal((AlarmPriority.High, true, "alarm-1"), (alarm.Priority, alarm.IsSounding, alarm.SeizureAlarmId)));
    }

    [Fact]
    public void The_pauses_that_merging_bridges_do_not_count_and_12_minutes_in_an_hour_are_status()
    {
        for (var onset = 0; onset < 1440; onset += 120)
        {
            bench.Seizure(onset, onset + 60);
            bench.Quiet(onset + 61, onset + 124);
        }

        bench.Rules.Retire(Bed, At(1445));

        Assert.Equal([(Seizure, 5), (StatusEpilepticus, 1380)], Times(AlarmChange.Raised));
        Assert.Equal((1380, 720), (bench.Stored()[0].Seizure!.EndSeconds, bench.Stored()[0].Seizure!.DetectedSeconds));
    }

    [Fact]
    public void Lost_signal_ages_the_burden_and_ends_no_alarm()
    {
        bench.Seizure(0, 600);
        bench.Rules.Sound.Tick(At(9000));

        Assert.Equal(new Burden(TimeSpan.Zero, TimeSpan.Zero), bench.Rules.Burden.Of(Bed, At(9000)));
        Assert.Empty(Times(AlarmChange.Ended));
    }

    [Fact]
    public void Windows_that_do_not_overlap_still_make_an_unbroken_seizure_at_any_speed()
    {
        for (var end = 10; end <= 610; end += 10)
        {
            bench.Rules.Seizures.Detected(Bed, DetectionEndingAt(end), At(0).Wall, "hash", At(0));
            bench.Rules.Seizures.Analysed(Bed, TimeSpan.FromSeconds(10), At(0));
        }

        Assert.Equal([Seizure, ProlongedSeizure, StatusEpilepticus], bench.Stored().Select(alarm => alarm.Kind));
        Assert.Equal(605, bench.Rules.Burden.Of(Bed, At(0))!.Value.InLastHour.TotalSeconds);
    }

    [Theory]
    [InlineData("same", 1000, 480)]
    [InlineData("same", 3720, 360)]
    [InlineData("next", 1000, null)]
    public void A_restart_carries_the_burden_over_for_the_same_admission(string admission, int startedSeconds, int? secondsInHour)
    {
        bench.Rules.Admit(Bed, "same", At(0));
        foreach (var onset in new[] { 0, 500 })
        {
            bench.Seizure(onset, onset + 240);
            bench.Quiet(onset + 241, onset + 499);
        }

        var restarted = new RulesBench(At(startedSeconds), bench.Stored());
        restarted.Rules.Admit(Bed, admission, At(startedSeconds));

        Assert.Equal(secondsInHour, restarted.Rules.Burden.Of(Bed, At(startedSeconds))?.InLastHour.TotalSeconds);
    }

    [Fact]
    public void Burden_and_its_alarms_follow_a_plain_count_of_seconds() =>
        Gen.Select(Gen.Frequency((3, Gen.Const(Stretch.Seizure)), (1, Gen.Const(Stretch.Quiet)), (3, Gen.Enum<Stretch>())), Gen.OneOf(Gen.Int[12, 100], Gen.Int[12, 700]))
            .List[1, 30].Seeded().Sample(Play, iter: 60, threads: 1);

    // One flag for each second of real time. A detection covers the second that its window ends in.
    private static void Play(List<(Stretch Kind, int Seconds)> stretches)
    {
        var ward = new RulesBench();
        List<bool> seconds = [];
        var (streamStart, onset, lastDetected, unbroken) = (0, 0, -1000, 0);
        int Detected(int span) => CollectionsMarshal.AsSpan(seconds)[Math.Max(0, seconds.Count - span)..].Count(true);
        bool IsOngoing(AlarmKind kind) => ward.Rules.Book.Active.Any(alarm => alarm.Kind == kind && alarm.EndedAt is null);
        foreach (var (kind, length) in stretches)
        {
            if (kind is Stretch.Seizure or Stretch.Quiet)
            {
                for (var second = 0; second < length; second++)
                {
                    Window(kind == Stretch.Seizure);
                }

                Assert.Equal(new Burden(TimeSpan.FromSeconds(Detected(300)), TimeSpan.FromSeconds(Detected(3600))), ward.Rules.Burden.Of(Bed, At(seconds.Count)));
                continue;
            }

            if (kind == Stretch.Standby)
            {
                ward.Rules.Retire(Bed, At(seconds.Count));
            }
            else if (kind == Stretch.Discharge)
            {
                ward.Rules.Discharge(Bed, At(seconds.Count));
                Assert.Null(ward.Rules.Burden.Of(Bed, At(seconds.Count)));
                (seconds, lastDetected) = (seconds.ConvertAll(_ => false), -1000);
            }

            seconds.AddRange(new bool[length]);
            unbroken = 0;
            if (kind == Stretch.NewStream)
            {
                ward.Rules.StreamStarted(Bed, At(streamStart = seconds.Count));
            }
        }

        void Window(bool detected)
        {
            var (wasStatus, before) = (IsOngoing(StatusEpilepticus), ward.Updates.Count);
            onset = detected && seconds.Count - lastDetected >= 90 ? seconds.Count : onset;
            seconds.Add(detected);
            var (now, end) = (At(seconds.Count), TimeSpan.FromSeconds(seconds.Count - streamStart));
            (unbroken, lastDetected) = detected ? (unbroken + 1, seconds.Count) : (0, lastDetected);
            if (detected)
            {
                ward.Rules.Seizures.Detected(Bed, new SeizureDetection(end - TimeSpan.FromSeconds(1), end, end, 0.9f, []), now.Wall, "hash", now);
            }

            ward.Rules.Seizures.Analysed(Bed, TimeSpan.FromSeconds(1), now);
            var isStatus = (detected && (unbroken >= 600 || Detected(3600) >= 720)) || (wasStatus && (IsOngoing(Seizure) || Detected(3600) >= 600));
            Assert.Equal(isStatus, IsOngoing(StatusEpilepticus));
            if (detected && seconds.Count - onset >= 300 && Detected(300) >= 270)
            {
                Assert.True(IsOngoing(ProlongedSeizure));
            }
            else
            {
                Assert.DoesNotContain(ward.Updates[before..], update => update is { Change: AlarmChange.Raised, Alarm.Kind: ProlongedSeizure });
            }

            Assert.True(IsOngoing(Seizure) || !IsOngoing(ProlongedSeizure));
        }
    }

    private IEnumerable<(AlarmKind, int)> Times(AlarmChange change) =>
        bench.Updates.Where(update => update.Change == change).Select(update => (update.Alarm.Kind, (int)update.Time.ToUnixTimeSeconds()));
}
