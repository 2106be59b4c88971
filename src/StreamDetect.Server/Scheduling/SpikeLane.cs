using StreamDetect.Server.Beds;

namespace StreamDetect.Server.Scheduling;

/// <summary>Runs the spike model on a stream's chunks once the seizure model is done with them, unless the stream's spikes are shed.</summary>
internal sealed class SpikeLane
{
    /// <summary>Beyond it the seizure model waits. Only a fast replay gets there: a live bed is shed first.</summary>
    private static readonly TimeSpan MostBacklog = TimeSpan.FromSeconds(6);

    private readonly Lock gate = new();
    private readonly Queue<(Chunk Chunk, long DueAt, bool FollowsShedding)> waiting = [];
    private readonly TaskCompletionSource ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly ModelSlot slot;
    private readonly WardServices ward;
    private readonly Action turn;
    private TaskCompletionSource? room;
    private TimeSpan backlog;
    private TimeSpan doneUpTo;
    private long? inHandDueAt;
    private bool hasTurn;
    private bool hasSkipped;
    private bool isEnding;
    private volatile bool isShed;

    public SpikeLane(ModelSlot slot, WardServices ward) => (this.slot, this.ward, turn) = (slot, ward, TakeTurn);

    public ModelRun? Run => slot.Run;

    public bool IsShed => isShed;

    public int WaitingChunks
    {
        get
        {
            using var held = gate.EnterScope();
            return waiting.Count;
        }
    }

    /// <summary>The sample time that it has reached, or null when it owes nothing.</summary>
    public TimeSpan? Reached
    {
        get
        {
            using var held = gate.EnterScope();
            return hasTurn && !isShed ? doneUpTo : null;
        }
    }

    /// <summary>How far its oldest work is behind real time.</summary>
    public TimeSpan Lateness
    {
        get
        {
            using var held = gate.EnterScope();
            return (inHandDueAt ?? (waiting.TryPeek(out var first) ? first.DueAt : null)) is { } due ? ward.Clock.GetElapsedTime(due) : TimeSpan.Zero;
        }
    }

    /// <summary>Call in a seizure turn. Takes over the chunk's buffer, and completes when there is room for more.</summary>
    public Task AddAsync(in Chunk chunk, long dueAt)
    {
        using var held = gate.EnterScope();
        if (isShed || ended.Task.IsFaulted)
        {
            chunk.Release();
            return isShed ? Task.CompletedTask : ended.Task;
        }

        waiting.Enqueue((hasSkipped ? chunk with { FollowsGap = true } : chunk, dueAt, hasSkipped));
        (backlog, hasSkipped) = (backlog + chunk.Length, hasSkipped && chunk.IsEndOfRun);
        if (!hasTurn)
        {
            (hasTurn, doneUpTo) = (true, chunk.Start);
            ward.Threads.QueueSpikeTurn(turn);
        }

        return backlog < MostBacklog ? Task.CompletedTask : (room = new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
    }

    public void Shed()
    {
        using var held = gate.EnterScope();
        (isShed, hasSkipped, backlog) = (true, true, TimeSpan.Zero);
        while (waiting.TryDequeue(out var skipped))
        {
            skipped.Chunk.Release();
        }

        room?.TrySetResult();
    }

    public void Resume() => isShed = false;

    /// <summary>Analyses what is waiting, and lets go of the model.</summary>
    public async Task EndAsync()
    {
        lock (gate)
        {
            isEnding = true;
            if (!hasTurn)
            {
                ended.TrySetResult();
            }
        }

        await ended.Task.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        slot.Release();
        await ended.Task;
    }

    private void TakeTurn()
    {
        try
        {
            for (var done = TimeSpan.Zero; TryTake(isTurnOver: done >= StreamAnalysis.SignalPerTurn, out var chunk, out var followsShedding); done += chunk.Length)
            {
                if (followsShedding)
                {
                    slot.Resume();
                }

                slot.Analyse(chunk);
                chunk.Release();
                using var held = gate.EnterScope();
                (doneUpTo, inHandDueAt) = (chunk.End, null);
            }
        }
        catch (Exception fault)
        {
            using var held = gate.EnterScope();
            ended.TrySetException(fault);
            room?.TrySetResult();
        }
    }

    private bool TryTake(bool isTurnOver, out Chunk chunk, out bool followsShedding)
    {
        using var held = gate.EnterScope();
        (chunk, followsShedding) = (default, false);
        if (waiting.Count == 0)
        {
            hasTurn = false;
            if (isEnding)
            {
                ended.TrySetResult();
            }

            return false;
        }

        if (isTurnOver)
        {
            ward.Threads.QueueSpikeTurn(turn);
            return false;
        }

        (chunk, inHandDueAt, followsShedding) = waiting.Dequeue();
        if ((backlog -= chunk.Length) < MostBacklog / 2)
        {
            room?.TrySetResult();
        }

        return true;
    }
}
