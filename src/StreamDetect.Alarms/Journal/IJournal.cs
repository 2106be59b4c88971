namespace StreamDetect.Alarms.Journal;

/// <summary>Puts events in one order and keeps them. One thread appends; any may read. A failed read throws a StreamDetectException.</summary>
public interface IJournal : IDisposable
{
    /// <summary>Sequence numbers mean something within one journal only.</summary>
    string Id { get; }

    /// <summary>The highest number that may have been given out.</summary>
    long LastSequence { get; }

    /// <summary>Why events are waiting to be stored, or null when none is.</summary>
    string? Fault { get; }

    /// <summary>Numbers the entries and stores them, after any that are waiting. If that fails they come back marked as not stored.</summary>
    IReadOnlyList<JournalEvent> Append(IReadOnlyList<JournalEntry> entries);

    /// <summary>Stored events, oldest first.</summary>
    IReadOnlyList<JournalEvent> ReadAfter(long sequence, int limit);

    /// <summary>Each stored alarm's latest event, newest alarm first.</summary>
    AlarmPage List(AlarmQuery query);

    /// <summary>Each subject's latest stored action, oldest first.</summary>
    IReadOnlyList<WardAction> Standing();
}

/// <param name="Before">The <see cref="AlarmPage.Next"/> of the page before.</param>
public sealed record AlarmQuery(string? Id = null, string? Bed = null, bool ActiveOnly = false, long Before = long.MaxValue, int Limit = int.MaxValue)
{
    /// <summary>Only these admissions' alarms. Null means all.</summary>
    public IReadOnlyCollection<string>? Admissions { get; init; }
}

/// <param name="Next">Null on the last page.</param>
public sealed record AlarmPage(IReadOnlyList<AlarmEvent> Latest, long? Next);
