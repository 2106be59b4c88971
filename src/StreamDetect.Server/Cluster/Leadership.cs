using StreamDetect.Alarms.Journal;
using StreamDetect.Alarms.Journal.Postgres;
using StreamDetect.Alarms.Journal.Replication;

namespace StreamDetect.Server.Cluster;

/// <summary>Runs the journal's sequencer while this node leads, and is this node's way to the sequencer wherever it is.</summary>
internal sealed class Leadership(Members members, MembershipWatch watch, TimeProvider clock) : ISequencerLink
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan LongestNewsWait = TimeSpan.FromMilliseconds(400);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    // Time for the news to arrive that whoever took the journal is the rightful leader.
    private static readonly TimeSpan RetakeAfter = TimeSpan.FromSeconds(3);

    private volatile Sequencer? sequencer;

    /// <summary>Null unless this node leads. Each time that it comes to lead, this is another object.</summary>
    public Sequencer? Reign => sequencer is { IsSuperseded: false } held ? held : null;

    public bool IsLeading => Reign is not null;

    /// <summary>The last other node that was heard leading, and a timestamp of that.</summary>
    public Tuple<string, long>? Predecessor { get; private set; }

    public async Task RunAsync(PostgresDatabase database, JournalReplica replica, Retention retention, CancellationToken stop)
    {
        using var timer = new PeriodicTimer(LookEvery, clock);
        var supersededAt = long.MinValue;
        do
        {
            // A leader that is cut off from Redis and the others cannot know of its successor, and would take the journal from it again and again.
            if (members.Leader == members.Self && watch.IsConfirmed && watch.WasListedSince(supersededAt))
            {
                await using var held = await Task.Run(() => Sequencer.TakeOver(database, replica, clock, retention), stop);
                await LeadAsync(held, timer, stop);
                supersededAt = held.IsSuperseded ? clock.GetTimestamp() : long.MinValue;
                await Task.Delay(held.IsSuperseded ? RetakeAfter : TimeSpan.Zero, clock, stop);
            }
        }
        while (await timer.WaitForNextTickAsync(stop));
    }

    /// <summary>Answers a node. One that is no longer a member is fenced out here, since its beds may be elsewhere by now.</summary>
    public async Task<Bulletin?> ExchangeAsync(Submission submission)
    {
        if (Reign is not { } held || !watch.IsConfirmed || !members.Runs.Contains(submission.Node))
        {
            return null;
        }

        var bulletin = await held.ExchangeAsync(submission);
        return watch.IsConfirmed ? bulletin : null;
    }

    public async Task<bool> AwaitNewsAsync(long after)
    {
        var held = Reign;
        await (held?.NewsAfter(after) ?? Task.CompletedTask).WaitAsync(LongestNewsWait, clock).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return held is not null;
    }

    async Task<Bulletin?> ISequencerLink.ExchangeAsync(Submission submission, CancellationToken cancellation)
    {
        var leader = members.Leader;
        var bulletin = await members.AskAsync(leader?.Run, node => node.ExchangeAsync(submission), Patience, cancellation);
        if (bulletin is not null && leader != members.Self)
        {
            Predecessor = Tuple.Create(leader!.Name, clock.GetTimestamp());
        }

        return bulletin;
    }

    private async Task LeadAsync(Sequencer held, PeriodicTimer timer, CancellationToken stop)
    {
        try
        {
            sequencer = held;
            while (members.Leader == members.Self && !held.IsSuperseded)
            {
                await (held.Completion.IsCompleted ? held.Completion : timer.WaitForNextTickAsync(stop).AsTask());
            }
        }
        finally
        {
            sequencer = null;
        }
    }
}
