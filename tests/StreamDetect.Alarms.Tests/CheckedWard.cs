using StreamDetect.Alarms.Rules;
using static StreamDetect.Alarms.AlarmChange;

namespace StreamDetect.Alarms.Tests;

internal enum WardStep { Seizure, Quiet, Fault, FaultGone, NewStream, Acknowledge, PauseBed, PauseWard, Review, Tick, ClockStep, Standby, NextPatient, Restart }

/// <summary>Drives the rules, and checks each step from what a station knows: the events, and its own stopwatch.</summary>
internal sealed class CheckedWard
{
    private const string Nurse = "nurse";

    private static readonly AlarmKind[] Faults = [AlarmKind.StreamLost, AlarmKind.NotAnalysed, AlarmKind.PoorSignal];

    private readonly OrderedDictionary<string, Alarm> shown = [];
    private readonly Dictionary<string, TimeSpan> escalatesAt = [];
    private readonly Dictionary<string, TimeSpan> resumesAt = [];
    private readonly Dictionary<string, string> admissions = new() { ["bed-1"] = "first", ["bed-2"] = "second" };
    private readonly Dictionary<string, int> sampleSeconds = [];
    private Moment now = RulesBench.At(0);
    private RulesBench bench;

    public CheckedWard() => bench = Start();

    private AlarmRules Rules => bench.Rules;

    private Moment ByNurse => now with { User = Nurse };

    private IEnumerable<Alarm> Active => shown.Values.Where(alarm => alarm.IsActive);

    public List<AlarmUpdate> Take(WardStep step, string bed, int number)
    {
        var (admission, sounding) = (admissions[bed], Active.Where(alarm => alarm.IsSounding).ToList());
        Act(step, bed, number);
        List<AlarmUpdate> updates = [.. bench.Updates];
        bench.Updates.Clear();
        foreach (var update in updates)
        {
            CheckEvent(update, step, shown.GetValueOrDefault(update.Alarm.Id));
            if (step is not (WardStep.Acknowledge or WardStep.PauseWard or WardStep.Review or WardStep.Tick))
            {
                Assert.Equal((bed, admission), (update.Alarm.Bed, update.Alarm.AdmissionId));
            }

            Remember(update, number);
        }

        if (step is WardStep.PauseBed or WardStep.PauseWard)
        {
            Assert.Equal(sounding.Where(alarm => step == WardStep.PauseWard || alarm.Bed == bed).Select(alarm => alarm.Id).Order(), updates.Select(update => update.Alarm.Id).Order());
        }

        CheckState(step, bed, number);
        return updates;
    }

    private void Act(WardStep step, string bed, int number)
    {
        var chosen = shown.Count > 0 ? shown.GetAt(shown.Count - 1 - (number % Math.Min(shown.Count, 6))).Value : null;
        switch (step)
        {
            case WardStep.Seizure or WardStep.Quiet:
                Play(bed, windows: number, detected: step == WardStep.Seizure);
                break;
            case WardStep.Fault or WardStep.FaultGone:
                Rules.Technical.Report(bed, Faults[number % 3], step == WardStep.Fault ? $"cause{number % 4}" : null, now);
                break;
            case WardStep.NewStream:
                sampleSeconds.Remove(bed);
                Rules.StreamStarted(bed, now);
                break;
            case WardStep.Acknowledge when chosen is not null:
                Rules.Book.Acknowledge(chosen.Id, ByNurse);
                break;
            case WardStep.PauseBed or WardStep.PauseWard:
                Rules.Sound.Pause(step == WardStep.PauseBed ? bed : null, TimeSpan.FromSeconds(number), ByNurse);
                break;
            case WardStep.Review when chosen is not null:
                Rules.Book.Review(chosen, Verdict.FalseAlarm, "", ByNurse);
                break;
            case WardStep.Tick:
                now = new(now.Wall.AddSeconds(number), now.Uptime + TimeSpan.FromSeconds(number));
                Rules.Sound.Tick(now);
                break;
            case WardStep.ClockStep:
                now = now with { Wall = now.Wall.AddMinutes(number - 60) };
                break;
            case WardStep.Standby:
                Rules.Retire(bed, ByNurse);
                break;
            case WardStep.NextPatient:
                Rules.Discharge(bed, ByNurse);
                Rules.Admit(bed, admissions[bed] += "+", now);
                break;
            case WardStep.Restart:
                now = new(now.Wall.AddSeconds(number), TimeSpan.Zero);
                bench = Start();
                break;
        }
    }

    // As in a fast replay: sample time runs, and the clocks do not.
    private void Play(string bed, int windows, bool detected)
    {
        for (var window = 0; window < windows; window++)
        {
            var end = sampleSeconds[bed] = sampleSeconds.GetValueOrDefault(bed) + 5;
            if (detected)
            {
                Rules.Seizures.Detected(bed, RulesBench.DetectionEndingAt(end), now.Wall, "hash", now);
            }

            Rules.Seizures.Analysed(bed, TimeSpan.FromSeconds(5), now);
        }
    }

    private RulesBench Start()
    {
        var started = new RulesBench(now, [.. shown.Values]);
        foreach (var (bed, admission) in admissions)
        {
            started.Rules.Admit(bed, admission, now);
        }

        sampleSeconds.Clear();
        foreach (var alarm in Active)
        {
            escalatesAt[alarm.Id] = TimeSpan.FromSeconds(120 - Math.Max(0, (now.Wall - alarm.RaisedAt).TotalSeconds));
            resumesAt[alarm.Id] = TimeSpan.Zero;
        }

        return started;
    }

    private void Remember(AlarmUpdate update, int number)
    {
        shown[update.Alarm.Id] = update.Alarm;
        escalatesAt.TryAdd(update.Alarm.Id, now.Uptime + TimeSpan.FromMinutes(2));
        if (update.Change == AudioPaused)
        {
            resumesAt[update.Alarm.Id] = now.Uptime + TimeSpan.FromSeconds(number);
        }
    }

    private void CheckEvent(AlarmUpdate update, WardStep step, Alarm? before)
    {
        var (change, alarm) = (update.Change, update.Alarm);
        var isByNurse = step is WardStep.Acknowledge or WardStep.PauseBed or WardStep.PauseWard or WardStep.Review or WardStep.Standby or WardStep.NextPatient;
        Assert.Equal((isByNurse ? Nurse : WardAction.Daemon, now.Wall), (update.User, update.Time));
        Assert.Equal(before is null, change == Raised);
        Assert.True(alarm.IsSounding || change is not (Raised or Escalated or AudioResumed), "It must sound.");
        Assert.True(alarm.SeizureAlarmId is null || shown[alarm.SeizureAlarmId].AdmissionId == alarm.AdmissionId);
        if (before is null)
        {
            return;
        }

        Assert.True(before.IsActive || (change == Reviewed && !alarm.IsActive), "A cleared alarm stays cleared.");
        Assert.True(!before.IsSounding || alarm.IsSounding || isByNurse || alarm is { Latching: false, EndedAt: not null }, "Only a person silences a cause.");
        Assert.True(alarm.IsTechnical || alarm.IsActive || alarm.Acknowledgement is not null, "No seizure goes unseen.");
        Assert.Equal(change == Escalated ? AlarmPriority.High : before.Priority, alarm.Priority);
        Assert.Equal((change == Acknowledged, change == Ended), (before.Acknowledgement != alarm.Acknowledgement, before.EndedAt != alarm.EndedAt));
        Assert.True(change switch
        {
            Acknowledged => before.Acknowledgement is null,
            Escalated => before is { Priority: AlarmPriority.Medium, Acknowledgement: null } && now.Uptime >= escalatesAt[alarm.Id],
            AudioResumed => now.Uptime >= resumesAt[alarm.Id],
            Ended => before.EndedAt is null && (alarm.IsTechnical || step is WardStep.Seizure or WardStep.Quiet or WardStep.Standby or WardStep.NextPatient),
            _ => true,
        });
    }

    private void CheckState(WardStep step, string bed, int number)
    {
        Assert.Equal(Active.OrderBy(alarm => alarm.Id), Rules.Book.Active.OrderBy(alarm => alarm.Id));
        Assert.All(Active, alarm => Assert.Equal(admissions[alarm.Bed], alarm.AdmissionId));
        List<(string Bed, AlarmKind Kind)> causes = [.. Active.Where(alarm => alarm.EndedAt is null).Select(alarm => (alarm.Bed, alarm.Kind))];
        Assert.Distinct(causes);
        Assert.True(step switch
        {
            WardStep.Seizure => causes.Contains((bed, AlarmKind.Seizure)),
            WardStep.Quiet => number < 20 || !causes.Contains((bed, AlarmKind.Seizure)),
            WardStep.Fault => causes.Contains((bed, Faults[number % 3])),
            WardStep.Standby => causes.TrueForAll(cause => cause.Bed != bed),
            WardStep.Tick => Active.Where(alarm => alarm.Acknowledgement is null).All(alarm =>
                (alarm.Priority != AlarmPriority.Medium || now.Uptime < escalatesAt[alarm.Id]) && (alarm.IsSounding || now.Uptime < resumesAt[alarm.Id])),
            _ => true,
        });
    }
}
