namespace StreamDetect.Alarms.Journal;

/// <summary>Puts events in one order and keeps them. One thread appends; any may read. A failed read throws a StreamDetectException.</summary>
public interface IJournal : IDisposable
{
    /// <summary>Sequence numbers mean something within one journal only.</summary>
    string Id { get; }

    /// <summary>The highest number that may have been given out.</summary>
    long LastSequence { get; }

    /// <summary>Later events are waiting to be stored.</summary>
    long StoredUpTo { get; }

    /// <summary>No event after this number has been removed or lost, so a reader can resume from it or any later one.</summary>
    long WholeAfter { get; }

    /// <summary>What the ward should be told: why events are not being stored, or that some were lately lost. Null when all is well.</summary>
    string? Fault { get; }

    /// <summary>How long ago a cluster's node last knew that it had every event.</summary>
    TimeSpan Staleness => TimeSpan.Zero;

    /// <summary>
    /// Numbers the entries and stores them, after any that are waiting. If that fails or hangs, they come back marked as not stored.
    /// Entries of the journal's own may come back too. Call it each second, with or without entries: that is when the journal mends itself.
    /// </summary>
    IReadOnlyList<JournalEvent> Append(IReadOnlyList<JournalEntry> entries);

    /// <summary>Events, stored or waiting, oldest first.</summary>
    IReadOnlyList<JournalEvent> ReadAfter(long sequence, int limit);

    /// <summary>The events up to a number that wait to be stored. Their numbers cannot tell it, since a new writer skips some.</summary>
    int CountUnstored(long upTo);

    /// <summary>Each alarm's latest event, newest alarm first.</summary>
    AlarmPage List(AlarmQuery query);

    /// <summary>Each subject's latest action, oldest first.</summary>
    IReadOnlyList<WardAction> Standing();
}

/// <param name="Before">The <see cref="AlarmPage.Next"/> of the page before.</param>
public sealed record AlarmQuery(string? Id = null, string? Bed = null, bool ActiveOnly = false, long Before = long.MaxValue, int Limit = int.MaxValue)
{
    /// <summary>Only these admissions' alarms. Null means all.</summary>
    public IReadOnlyCollection<string>? Admissions { get; init => field = value?.ToHashSet(); }

    /// <summary>Null means all.</summary>
    public IReadOnlyCollection<AlarmKind>? Kinds { get; init; }

    /// <summary>Only seizure alarms whose latest review gives one of these. A null among them stands for no review.</summary>
    public IReadOnlyCollection<Verdict?>? Verdicts { get; init; }

    public DateTimeOffset? RaisedFrom { get; init; }

    public DateTimeOffset? RaisedBefore { get; init; }

    /// <summary>Alarms by id that may have changed since they were stored. A store lists each if it matches as it is here.</summary>
    internal IReadOnlyDictionary<string, ListedAlarm>? Newer { get; init; }

    internal bool MatchesStored(Alarm alarm) => Matches(Newer?.GetValueOrDefault(alarm.Id)?.Latest.Alarm ?? alarm);

    internal bool Matches(Alarm alarm) =>
        (Id is null || Id == alarm.Id) && (Bed is null || Bed == alarm.Bed) && (!ActiveOnly || alarm.IsActive) && Admissions?.Contains(alarm.AdmissionId) != false
        && Kinds?.Contains(alarm.Kind) != false && !(alarm.RaisedAt < RaisedFrom || alarm.RaisedAt >= RaisedBefore)
        && (Verdicts is null || (alarm.Kind == AlarmKind.Seizure && Verdicts.Contains(alarm.Review?.Verdict)));
}

/// <param name="Next">Null on the last page.</param>
public sealed record AlarmPage(IReadOnlyList<AlarmEvent> Latest, long? Next);
