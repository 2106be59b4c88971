namespace StreamDetect.Alarms.Journal.Replication;

// These cross between nodes as JSON, also between releases during a rolling upgrade: add to them, never rename.

/// <summary>A node's entries, and its request for the events that it lacks.</summary>
/// <param name="Reign">The sequencer whose events the node has read to the end. No other takes the entries.</param>
/// <param name="Number">The same each time that the same entries are sent.</param>
/// <param name="After">Null asks for a <see cref="Bulletin.Start"/>.</param>
public sealed record Submission(string Node, string? Reign, long Number, IReadOnlyList<Parcel> Entries, long? After);

/// <param name="Last">The number of the newest event.</param>
/// <param name="Events">Null if those that the node lacks can no longer be had.</param>
public sealed record Bulletin(string Reign, long Term, string JournalId, long Last, long StoredUpTo, long WholeAfter, string? Fault, IReadOnlyList<Parcel>? Events)
{
    public Snapshot? Start { get; init; }
}

/// <summary>What a node that joins begins from.</summary>
public sealed record Snapshot(IReadOnlyList<Parcel> Live, IReadOnlyList<Parcel> Waiting);

/// <summary>An entry or event, with its body as it is stored.</summary>
/// <param name="First">An alarm's place in a list, where that is sent.</param>
public sealed record Parcel(bool IsAlarm, string Body, long Sequence = 0, long First = 0)
{
    internal static Parcel Of(JournalEntry entry) => new(entry is AlarmUpdate, EventJson.Write(entry));

    internal static Parcel Of(JournalEvent entry, long first = 0) =>
        Of(entry is AlarmEvent alarm ? alarm.Update : ((ActionEvent)entry).Action) with { Sequence = entry.Sequence, First = first };

    internal JournalEntry ToEntry() => IsAlarm ? EventJson.Read<AlarmUpdate>(Body) : EventJson.Read<WardAction>(Body);

    internal JournalEvent ToEvent(long storedUpTo) => JournalEvent.Of(Sequence, ToEntry(), Sequence <= storedUpTo);
}
