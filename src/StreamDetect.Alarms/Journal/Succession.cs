namespace StreamDetect.Alarms.Journal;

/// <summary>What a node knows of the journal when it takes over the writing, and so can carry on from while the database is away.</summary>
/// <param name="Term">The writer's before it. Each takeover has a higher one.</param>
/// <param name="Live">The state after every event up to <paramref name="LastSequence"/>.</param>
/// <param name="Unstored">Events that went out and may not have been stored, oldest first.</param>
internal sealed record Succession(long Term, string Id, long LastSequence, long WholeAfter, LiveState Live, IReadOnlyList<JournalEvent> Unstored);
