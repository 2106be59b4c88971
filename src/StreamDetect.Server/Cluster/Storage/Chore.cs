using Microsoft.Extensions.Logging;
using StreamDetect.Server.Clips;
using StreamDetect.Signal;

namespace StreamDetect.Server.Cluster.Storage;

/// <summary>Work on the shared files that is tried again and again. A fault is logged when it is new, and never ends the monitoring.</summary>
internal sealed partial class Chore(string purpose, ILogger log)
{
    private static readonly TimeSpan Every = TimeSpan.FromSeconds(1);

    private string? logged;

    public static bool IsFault(Exception fault) => fault is StreamDetectException || ClipFolder.IsFault(fault);

    /// <summary>For what waits on the database, which may hang: the thread pool has the beds to serve.</summary>
    public static Task<T> Aside<T>(Func<T> work) => Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <inheritdoc cref="Aside{T}"/>
    public static Task Aside(Action work) => Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public async Task<bool> TryAsync(Func<Task> work)
    {
        try
        {
            await work();
            logged = null;
            return true;
        }
        catch (Exception fault) when (IsFault(fault))
        {
            if (logged != fault.Message)
            {
                Failing(log, purpose, logged = fault.Message);
            }

            return false;
        }
    }

    /// <summary>Returns when stopped.</summary>
    public async Task RepeatAsync(Func<Task> work, CancellationToken stop)
    {
        try
        {
            while (true)
            {
                await TryAsync(work).WaitAsync(stop);
                await Task.Delay(Every, stop);
            }
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // What is left undone is found again by the next run.
        }
    }

    [LoggerMessage(LogLevel.Warning, "This node cannot {Purpose} now, and keeps trying: {Cause}")]
    private static partial void Failing(ILogger log, string purpose, string cause);
}
