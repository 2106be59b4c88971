namespace StreamDetect.Alarms.Rules;

/// <summary>The active alarms, and the changes that any alarm can go through.</summary>
internal sealed class AlarmBook(IEnumerable<Alarm> restored, Func<string> newId, Action<AlarmUpdate> emit)
{
    private readonly Dictionary<string, Alarm> active = restored.ToDictionary(alarm => alarm.Id);

    private readonly Dictionary<string, string> admissions = [];

    public IReadOnlyCollection<string> Admissions => admissions.Values;

    public IReadOnlyCollection<Alarm> Active => active.Values;

    public Alarm this[string id] => active[id];

    public void Admit(string bed, string admissionId) => admissions[bed] = admissionId;

    public void Discharge(string bed) => admissions.Remove(bed);

    public string Raise(string bed, AlarmKind kind, string message, SeizureEvidence? seizure, Moment now)
    {
        var policy = AlarmPolicy.Of(kind);
        var alarm = new Alarm(newId(), bed, kind, policy.Priority, policy.Latching, message, now.Wall) { Seizure = seizure, AdmissionId = admissions.GetValueOrDefault(bed, "") };
        return Record(AlarmChange.Raised, alarm, now).Id;
    }

    public void Update(Alarm alarm, Moment now) => Record(AlarmChange.Updated, alarm, now);

    public void End(Alarm alarm, Moment now) => Record(AlarmChange.Ended, alarm with { EndedAt = now.Wall }, now);

    /// <summary>Null when no active alarm has this id. The first acknowledgement stands.</summary>
    public Alarm? Acknowledge(string id, string user, Moment now) =>
        active.TryGetValue(id, out var alarm) && alarm.Acknowledgement is null
            ? Record(AlarmChange.Acknowledged, alarm with { Acknowledgement = new(user, now.Wall) }, now)
            : alarm;

    private Alarm Record(AlarmChange change, Alarm alarm, Moment now)
    {
        if (alarm.IsActive)
        {
            active[alarm.Id] = alarm;
        }
        else
        {
            active.Remove(alarm.Id);
        }

        emit(new AlarmUpdate(now.Wall, change, alarm));
        return alarm;
    }
}
