using StreamDetect.Alarms;

namespace StreamDetect.Server.Forwarding;

/// <summary>What one Alertmanager should hold: the active alarms, and those that cleared lately.</summary>
internal sealed class AlertBook
{
    // Twice Alertmanager's default group_interval. It never tells anyone of an alert that resolves before its group's turn.
    private static readonly TimeSpan ClearedKeptFor = TimeSpan.FromMinutes(10);

    // Its default group_wait, and the time that we take to find it gone.
    private static readonly TimeSpan PassedOnAfter = TimeSpan.FromMinutes(1);

    private readonly Dictionary<string, Entry> entries = [];

    /// <param name="earlierWereSent">Whether Alertmanager has had the alarms that were raised before the first event noted here.</param>
    public void Note(AlarmUpdate update, bool earlierWereSent)
    {
        // A review changes no alert, and may come years after its alarm.
        if (update.Change != AlarmChange.Reviewed)
        {
            Set(update.Alarm, update.Time, wasSent: earlierWereSent && update.Change != AlarmChange.Raised);
        }
    }

    /// <summary>The feed has the last word on what is active, since events can be missing.</summary>
    public void Reconcile(IReadOnlyList<AlarmEvent> active, DateTimeOffset now)
    {
        var ids = active.Select(latest => latest.Alarm.Id).ToHashSet();
        foreach (var gone in entries.Values.Where(entry => entry.ClearedAt is null && !ids.Contains(entry.Alarm.Id)))
        {
            (gone.ClearedAt, gone.HasChanged) = (now, true);
        }

        foreach (var latest in active)
        {
            Set(latest.Alarm, now, wasSent: false);
        }
    }

    /// <param name="all">False gives only what has changed.</param>
    public IEnumerable<Alert> Alerts(bool all, DateTimeOffset now)
    {
        List<Entry> due = [.. entries.Values.Where(entry => all || entry.HasChanged).OrderBy(entry => entry.ClearedAt is not null)];
        foreach (var (alarm, clearedAt) in due.Select(entry => (entry.Alarm, entry.ClearedAt)))
        {
            yield return Alert.Of(alarm, now, clearedAt);
            if (alarm.Priority != alarm.FirstPriority)
            {
                yield return Alert.Unanswered(alarm, now, alarm.Acknowledgement?.Time ?? clearedAt);
            }
        }

        // One for each bed and kind, or a long outage would end in a flood.
        foreach (var missed in due.Where(entry => entry.IsMissed).GroupBy(entry => (entry.Alarm.Bed, entry.Alarm.Kind, entry.ClearingTakenAt)))
        {
            yield return Alert.Missed([.. missed.Select(entry => entry.Alarm).OrderBy(alarm => alarm.RaisedAt)], (missed.Key.ClearingTakenAt ?? now) + ClearedKeptFor);
        }
    }

    public void Taken(DateTimeOffset now)
    {
        foreach (var (id, entry) in entries)
        {
            entry.HasChanged = false;
            if (entry.ClearedAt is null)
            {
                entry.FiringTakenAt ??= now;
            }
            else if (now - (entry.ClearingTakenAt ??= now) >= ClearedKeptFor)
            {
                entries.Remove(id);
            }
        }
    }

    /// <summary>Alertmanager may have gone down with what it had only just taken.</summary>
    public void Failed(DateTimeOffset now)
    {
        foreach (var entry in entries.Values)
        {
            if (entry.IsMissed && now - entry.ClearingTakenAt < PassedOnAfter)
            {
                entry.ClearingTakenAt = null;
            }
            else if (entry.ClearingTakenAt is null && now - entry.FiringTakenAt < PassedOnAfter)
            {
                entry.FiringTakenAt = null;
            }
        }
    }

    private void Set(Alarm alarm, DateTimeOffset time, bool wasSent)
    {
        if (!entries.TryGetValue(alarm.Id, out var entry))
        {
            entries[alarm.Id] = entry = new(alarm) { FiringTakenAt = wasSent ? DateTimeOffset.MinValue : null };
        }

        entry.HasChanged |= entry.Alarm != alarm;
        (entry.Alarm, entry.ClearedAt) = (alarm, alarm.IsActive ? null : time);
    }

    private sealed class Entry(Alarm alarm)
    {
        public Alarm Alarm { get; set; } = alarm;

        public bool HasChanged { get; set; } = true;

        public DateTimeOffset? ClearedAt { get; set; }

        public DateTimeOffset? FiringTakenAt { get; set; }

        public DateTimeOffset? ClearingTakenAt { get; set; }

        public bool IsMissed => ClearedAt is not null && FiringTakenAt is null;
    }
}
