namespace StreamDetect.Alarms;

public enum AlarmChange { Raised, Updated, Acknowledged, Ended, Escalated, AudioPaused, AudioResumed, Reviewed }

/// <summary>What the rules decided, with the alarm's whole state afterwards. The journal numbers it into an event.</summary>
/// <param name="User">Who caused it.</param>
public sealed record AlarmUpdate(DateTimeOffset Time, AlarmChange Change, Alarm Alarm, string User = WardAction.Daemon) : JournalEntry(Time);

public sealed record AlarmEvent(long Sequence, AlarmUpdate Update, bool Stored) : JournalEvent(Sequence, Stored)
{
    public Alarm Alarm => Update.Alarm;
}
