using StreamDetect.Signal;

namespace StreamDetect.Server.Cluster;

/// <summary>Tells that this node's run is over, and that it must join again as a new one. Left to itself, Orleans would abort the process.</summary>
internal sealed class Expulsion : IFatalErrorHandler
{
    private const string TakenForDead = "the other nodes took it for dead";

    private readonly TaskCompletionSource<string> reason = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Completes with the cause, in words.</summary>
    public Task<string> Reason => reason.Task;

    public void Expel(string why = TakenForDead) => reason.TrySetResult(why);

    public bool IsUnexpected(Exception exception) => exception is not ThreadAbortException;

    public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null) => Expel(exception?.Message ?? TakenForDead);
}

internal sealed class ExpelledException(string why) : StreamDetectException($"This node has had to leave the cluster: {why}.");

internal sealed class JoinException(string why, Exception? cause = null) : StreamDetectException($"Cannot join the cluster: {why}", cause);
