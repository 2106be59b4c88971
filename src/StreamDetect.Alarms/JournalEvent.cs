namespace StreamDetect.Alarms;

/// <summary>Something that happened, before the journal has numbered it.</summary>
public abstract record JournalEntry(DateTimeOffset Time);

public abstract record JournalEvent(long Sequence, bool Stored)
{
    internal static JournalEvent Of(long sequence, JournalEntry entry, bool stored) =>
        entry is AlarmUpdate update ? new AlarmEvent(sequence, update, stored) : new ActionEvent(sequence, (WardAction)entry, stored);
}
