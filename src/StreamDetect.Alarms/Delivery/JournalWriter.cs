using System.Collections.Concurrent;
using StreamDetect.Alarms.Journal;

namespace StreamDetect.Alarms.Delivery;

/// <summary>Takes entries through the journal to the feed, in order, on a thread of its own. Only that thread waits for the disk.</summary>
internal sealed class JournalWriter(IJournal journal, Action<IReadOnlyList<JournalEvent>> publish, TimeProvider clock)
{
    private static readonly TimeSpan RetryEvery = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan StallsAfter = TimeSpan.FromSeconds(10);

    private readonly Lock gate = new();
    private readonly BlockingCollection<Work> queue = [];
    private long publishingSince;
    private volatile bool isPublishing;

    /// <summary>Waiting for the journal is no stall.</summary>
    public bool HasStalled => isPublishing && clock.GetElapsedTime(Volatile.Read(ref publishingSince)) > StallsAfter;

    /// <param name="reportFault">Hears the journal's fault, or null, after each write.</param>
    public Task RunAsync(Action<string?> reportFault) =>
        Task.Factory.StartNew(() => Write(reportFault), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public void Add(JournalEntry entry) => Enqueue(new(entry, null));

    /// <summary>Completes when everything added so far is on the feed, and never once the writer has finished.</summary>
    /// <param name="betweenWrites">Runs just before that, on the writer's thread.</param>
    public Task PublishedAsync(Action? betweenWrites = null)
    {
        var published = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Enqueue(new(null, published, betweenWrites));
        return published.Task;
    }

    /// <summary>What has been added is still written. What comes later is not.</summary>
    public void Finish()
    {
        using var held = gate.EnterScope();
        queue.CompleteAdding();
    }

    private void Enqueue(Work work)
    {
        using var held = gate.EnterScope();
        if (!queue.IsAddingCompleted)
        {
            queue.Add(work);
        }
    }

    private void Write(Action<string?> reportFault)
    {
        List<Work> batch = [];
        while (!queue.IsCompleted)
        {
            // Whatever came during the last write shares the next one. With nothing to write, the journal still gets its turn to recover.
            batch.Clear();
            while (queue.TryTake(out var work, batch.Count == 0 ? RetryEvery : TimeSpan.Zero))
            {
                batch.Add(work);
            }

            var events = journal.Append([.. batch.Select(work => work.Entry).OfType<JournalEntry>()]);
            var fault = journal.Fault;
            (publishingSince, isPublishing) = (clock.GetTimestamp(), true);
            publish(events);
            reportFault(fault);
            isPublishing = false;
            batch.ForEach(work => work.BetweenWrites?.Invoke());
            batch.ForEach(work => work.Published?.SetResult());
        }
    }

    private readonly record struct Work(JournalEntry? Entry, TaskCompletionSource? Published, Action? BetweenWrites = null);
}
