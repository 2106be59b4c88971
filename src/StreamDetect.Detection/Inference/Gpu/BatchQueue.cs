using System.Diagnostics;

namespace StreamDetect.Detection.Gpu;

/// <summary>Joins callers into batches. A thread of its own runs them, so that callers can walk away from a GPU that hangs.</summary>
internal sealed class BatchQueue : IDisposable
{
    private static readonly TimeSpan Deadline = TimeSpan.FromMilliseconds(2);

    private readonly object gate = new();
    private readonly List<GpuRequest> waiting = [];
    private readonly IBatchRunner runner;
    private readonly Batch batch;
    private readonly TimeSpan longestRun;
    private readonly Thread thread;

    // How many callers were about during the last run. Nobody waits for more than these, so a lone caller never waits.
    private int expectedCallers = 1;
    private long? runningSince;
    private long batches;
    private bool isClosed;
    private volatile string? fault;

    public BatchQueue(IBatchRunner runner, Batch batch, TimeSpan longestRun)
    {
        (this.runner, this.batch, this.longestRun) = (runner, batch, longestRun);
        thread = new Thread(Serve) { IsBackground = true, Name = "GPU batches" };
        thread.Start();
    }

    /// <summary>Why the GPU was given up, which is for good.</summary>
    public string? Fault => fault;

    public long TakeBatchCount() => Interlocked.Exchange(ref batches, 0);

    /// <summary>False when the GPU has been given up. The request must not be used again then: a late run may still write to it.</summary>
    public bool TryRun(GpuRequest request)
    {
        lock (gate)
        {
            if (!isClosed)
            {
                request.QueuedAt = Stopwatch.GetTimestamp();
                waiting.Add(request);
                if (runningSince is null && (waiting.Count == 1 || waiting.Count >= expectedCallers))
                {
                    Monitor.PulseAll(gate);
                }
            }

            while (!request.IsDone && !isClosed)
            {
                var left = longestRun - (runningSince is { } start ? Stopwatch.GetElapsedTime(start) : TimeSpan.Zero);
                if (left > TimeSpan.Zero)
                {
                    Sleep(left);
                }
                else
                {
                    Close(FormattableString.Invariant($"a run took more than {longestRun.TotalSeconds} s"));
                }
            }

            return request.IsDone;
        }
    }

    /// <param name="why">Null when nothing went wrong.</param>
    public void Close(string? why)
    {
        lock (gate)
        {
            fault = isClosed ? fault : why;
            isClosed = true;
            waiting.Clear();
            Monitor.PulseAll(gate);
        }
    }

    public void Dispose()
    {
        Close(null);

        // The process must not end while the driver is being let go, but neither may a dead driver hold it up for long.
        thread.Join(fault is null ? longestRun : TimeSpan.FromSeconds(1));
    }

    private void Sleep(TimeSpan atMost) => Monitor.Wait(gate, (int)Math.Ceiling(atMost.TotalMilliseconds));

    private void Serve()
    {
        try
        {
            while (Gather())
            {
                batch.RunOn(runner);
                HandBack();
            }
        }
        catch (Exception failure)
        {
            Close(failure.Message.ReplaceLineEndings(" ").TrimEnd(' ', '.'));
        }

        runner.Dispose();
    }

    private bool Gather()
    {
        lock (gate)
        {
            while (!isClosed && waiting.Count == 0)
            {
                Monitor.Wait(gate);
            }

            while (!isClosed && waiting.Count < expectedCallers && Deadline - Stopwatch.GetElapsedTime(waiting[0].QueuedAt) is { Ticks: > 0 } left)
            {
                Sleep(left);
            }

            batch.Requests.Clear();
            for (var index = 0; index < waiting.Count; index++)
            {
                if (batch.HasRoomFor(waiting[index]))
                {
                    batch.Requests.Add(waiting[index]);
                    waiting.RemoveAt(index--);
                }
            }

            runningSince = Stopwatch.GetTimestamp();
            return !isClosed;
        }
    }

    private void HandBack()
    {
        lock (gate)
        {
            batch.Requests.ForEach(request => request.IsDone = true);
            expectedCallers = Math.Min(batch.MostBeds, batch.Requests.Count + waiting.Count);
            runningSince = null;
            Interlocked.Increment(ref batches);
            Monitor.PulseAll(gate);
        }
    }
}
