namespace StreamDetect.Alarms.Journal;

/// <summary>The database under a <see cref="BufferedJournal"/>. It may fail or hang. One write runs at a time, beside any reads.</summary>
internal interface IEventStore : IDisposable
{
    /// <summary>What is wrong with the stored data, until a write has mended it.</summary>
    string? Damage { get; }

    /// <summary>Called once, first. It throws only for a store that is not ours to use.</summary>
    StartingPoint Survey();

    /// <summary>Stores all of the batch, or throws. A commit can succeed and still report a failure, so a repeat must be harmless.</summary>
    WriteOutcome Write(Batch batch);

    IReadOnlyList<JournalEvent> ReadAfter(long sequence, int limit);

    /// <summary>Newest first, with one more than the query's limit if there are more.</summary>
    IReadOnlyList<ListedAlarm> List(AlarmQuery query);
}

/// <param name="Id">Null unless it is certain that no number above <paramref name="LastSequence"/> was given out under it.</param>
internal sealed record StartingPoint(string? Id, long LastSequence, long WholeAfter, LiveState Live)
{
    /// <summary>Events of an earlier writer that still wait to be stored, oldest first. They are applied to the live state, which may have them already.</summary>
    public IReadOnlyList<JournalEvent> Unstored { get; init; } = [];

    public long StoredUpTo { get; init; } = LastSequence;
}

/// <param name="RemoveUpTo">The <see cref="Removal"/> that one of the events records, or 0.</param>
/// <param name="Live">The <see cref="LiveState"/> after the events, which a store that has to begin again must carry over.</param>
internal sealed record Batch(string Id, long ReserveUpTo, long WholeAfter, long RemoveUpTo, IReadOnlyList<JournalEvent> Events, IReadOnlyList<JournalEvent> Live);

/// <param name="Strays">Alarms that the store holds as active and the daemon does not, because events were lost.</param>
/// <param name="Due">What retention would remove next.</param>
internal sealed record WriteOutcome(Replacement? Replacement, IReadOnlyList<Alarm> Strays, Removal? Due);

internal sealed record Replacement(string Account, long WholeAfter)
{
    /// <summary>The latest actions of subjects that the store holds and the daemon does not, because their ends were lost.</summary>
    public IReadOnlyList<WardAction> Gone { get; init; } = [];
}

internal sealed record Removal(long UpTo, string Reason);

/// <param name="First">The number of its first event, which is its place in a list. 0 if unknown.</param>
internal sealed record ListedAlarm(long First, AlarmEvent Latest);
