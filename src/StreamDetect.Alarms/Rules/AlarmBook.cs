namespace StreamDetect.Alarms.Rules;

/// <summary>The active alarms, and the changes that any alarm can go through.</summary>
internal sealed class AlarmBook(Func<string> newId, Action<AlarmUpdate> emit)
{
    private readonly Dictionary<string, Alarm> active = [];
    private readonly Dictionary<string, TimeSpan> raisedUptime = [];
    private readonly Dictionary<string, string> admissions = [];

    /// <inheritdoc cref="Alarm.Owner"/>
    public string? Owner { get; set; }

    public IReadOnlyCollection<string> Admissions => admissions.Values;

    public IReadOnlyCollection<Alarm> Active => active.Values;

    public Alarm this[string id] => active[id];

    public Alarm? Find(string id) => active.GetValueOrDefault(id);

    public TimeSpan AgeOf(Alarm alarm, Moment now) => now.Uptime - raisedUptime[alarm.Id];

    /// <summary>Empty when the bed has none.</summary>
    public string AdmissionOf(string bed) => admissions.GetValueOrDefault(bed, "");

    public void Admit(string bed, string admissionId) => admissions[bed] = admissionId;

    public void Discharge(string bed) => admissions.Remove(bed);

    public void Adopt(Alarm alarm, Moment now)
    {
        // Only the wall clock spans a restart. If it was set back, the wait starts again.
        active[alarm.Id] = alarm;
        raisedUptime[alarm.Id] = now.Uptime - (now.Wall > alarm.RaisedAt ? now.Wall - alarm.RaisedAt : TimeSpan.Zero);

        // A discharge would have cleared the alarm.
        if (alarm.AdmissionId.Length > 0)
        {
            Admit(alarm.Bed, alarm.AdmissionId);
        }
    }

    public void Release(string bed)
    {
        foreach (var alarm in active.Values.Where(alarm => alarm.Bed == bed).ToList())
        {
            active.Remove(alarm.Id);
            raisedUptime.Remove(alarm.Id);
        }

        admissions.Remove(bed);
    }

    public string Raise(string bed, AlarmKind kind, string message, Moment now, SeizureEvidence? seizure = null, string? seizureAlarmId = null)
    {
        var policy = AlarmPolicy.Of(kind);
        var alarm = new Alarm(newId(), bed, kind, policy.Priority, policy.Latching, message, now.Wall)
        {
            AdmissionId = AdmissionOf(bed),
            Owner = bed.Length == 0 ? Owner : null,
            Seizure = seizure,
            SeizureAlarmId = seizureAlarmId,
        };
        raisedUptime[alarm.Id] = now.Uptime;
        return Record(AlarmChange.Raised, alarm, now).Id;
    }

    public void Update(Alarm alarm, Moment now) => Record(AlarmChange.Updated, alarm, now);

    public void End(Alarm alarm, Moment now) => Record(AlarmChange.Ended, alarm with { EndedAt = now.Wall }, now);

    /// <summary>Null when no active alarm has this id. The first acknowledgement stands.</summary>
    public Alarm? Acknowledge(string id, Moment now) =>
        active.TryGetValue(id, out var alarm) && alarm.Acknowledgement is null
            ? Record(AlarmChange.Acknowledged, alarm with { Acknowledgement = new(now.User, now.Wall), AudioPause = null }, now)
            : alarm;

    /// <summary>Takes an alarm's latest state, active or not. Only a seizure alarm is changed.</summary>
    public Alarm Review(Alarm alarm, Verdict verdict, string comment, Moment now) =>
        alarm.Kind == AlarmKind.Seizure ? Record(AlarmChange.Reviewed, alarm with { Review = new(verdict, comment, now.User, now.Wall) }, now) : alarm;

    public Alarm Record(AlarmChange change, Alarm alarm, Moment now)
    {
        if (alarm.IsActive)
        {
            active[alarm.Id] = alarm;
        }
        else
        {
            alarm = alarm with { AudioPause = null };
            active.Remove(alarm.Id);
            raisedUptime.Remove(alarm.Id);
        }

        emit(new AlarmUpdate(now.Wall, change, alarm, now.User));
        return alarm;
    }
}
