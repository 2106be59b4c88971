namespace StreamDetect.Server.Cluster.Seats;

/// <summary>A bed that this node has. It is not let go while a call is acting on it, and takes no call once it is going.</summary>
/// <param name="coveredAt">A timestamp: when the node that it came from was last known to analyse it.</param>
internal sealed class HeldBed(string? from, long coveredAt)
{
    private readonly Lock gate = new();
    private readonly TaskCompletionSource unused = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int calls;

    /// <summary>The node that it came from, until it has been analysed here.</summary>
    public string? From { get; set; } = from;

    public long CoveredAt => coveredAt;

    public bool IsGoing { get; private set; }

    /// <summary>After true, call <see cref="Exit"/>.</summary>
    public bool TryEnter()
    {
        using var held = gate.EnterScope();
        calls += IsGoing ? 0 : 1;
        return !IsGoing;
    }

    public void Exit()
    {
        using var held = gate.EnterScope();
        if (--calls == 0 && IsGoing)
        {
            unused.TrySetResult();
        }
    }

    /// <summary>Completes when the last call is over.</summary>
    public Task CloseAsync()
    {
        using var held = gate.EnterScope();
        IsGoing = true;
        return calls == 0 ? Task.CompletedTask : unused.Task;
    }
}
