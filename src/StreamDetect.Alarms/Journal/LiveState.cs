namespace StreamDetect.Alarms.Journal;

/// <summary>What must outlive any fault: the latest event of each active alarm and of each subject.</summary>
internal sealed class LiveState
{
    private readonly Dictionary<string, ListedAlarm> alarms = [];
    private readonly Dictionary<string, ActionEvent> subjects = [];

    public IEnumerable<ListedAlarm> Alarms => alarms.Values;

    public IEnumerable<ActionEvent> Subjects => subjects.Values.OrderBy(entry => entry.Sequence);

    public IEnumerable<JournalEvent> Events => alarms.Values.Select(JournalEvent (listed) => listed.Latest).Concat(subjects.Values);

    /// <summary>Call in order of sequence. Returns an alarm's place in a list.</summary>
    public long Apply(JournalEvent entry, long? first = null)
    {
        if (entry is AlarmEvent { Alarm: var alarm } latest)
        {
            var isNew = alarm.IsActive || latest.Update.Change == AlarmChange.Raised;
            first ??= alarms.Remove(alarm.Id, out var before) ? before.First : isNew ? entry.Sequence : 0;
            if (alarm.IsActive)
            {
                alarms[alarm.Id] = new(first.Value, latest);
            }
        }
        else if (entry is ActionEvent { Action.Subject: { } subject } action)
        {
            subjects[subject] = action;
            if (action.Action.EndsSubject)
            {
                subjects.Remove(subject);
            }
        }

        return first ?? 0;
    }

    /// <summary>A bed has one ongoing alarm of a kind. An older one is there only because its end was lost.</summary>
    public LiveState WithoutSuperseded()
    {
        var superseded = alarms.Values.OrderByDescending(listed => listed.First).Select(listed => listed.Latest.Alarm)
            .Where(alarm => alarm.EndedAt is null).GroupBy(alarm => (alarm.Bed, alarm.Kind, alarm.Owner)).SelectMany(same => same.Skip(1)).ToList();
        superseded.ForEach(alarm => alarms.Remove(alarm.Id));
        return this;
    }
}
