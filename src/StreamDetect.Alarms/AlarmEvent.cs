namespace StreamDetect.Alarms;

public enum AlarmChange { Raised, Updated, Acknowledged, Ended, Escalated, AudioPaused, AudioResumed, Reviewed }

/// <summary>What the rules decided, with the alarm's whole state afterwards. The journal numbers it into an event.</summary>
public sealed record AlarmUpdate(DateTimeOffset Time, AlarmChange Change, Alarm Alarm) : JournalEntry(Time)
{
    /// <summary>Who caused it.</summary>
    public string User { get; init; } = WardAction.Daemon;
}

public sealed record AlarmEvent(long Sequence, AlarmUpdate Update, bool Stored) : JournalEvent(Sequence, Stored)
{
    public Alarm Alarm => Update.Alarm;
}
