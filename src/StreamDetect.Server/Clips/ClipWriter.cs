using System.Collections.Concurrent;
using StreamDetect.Alarms;
using StreamDetect.Alarms.Delivery;

namespace StreamDetect.Server.Clips;

/// <summary>Stores clips on a thread of its own, so that no bed waits for the disk. What the disk refuses waits in memory, and is tried again.</summary>
internal sealed class ClipWriter : IAsyncDisposable
{
    private const long MostWaitingBytes = 256_000_000;
    private static readonly TimeSpan WriteEvery = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan RetryEvery = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan TidyEvery = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan LongestRound = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan PatienceAtExit = TimeSpan.FromSeconds(3);

    private readonly ConcurrentDictionary<string, Draft> drafts = [];
    private readonly CancellationTokenSource stopping = new();
    private readonly ClipFolder folder;
    private readonly Action<Func<string, bool>> applyLimits;
    private readonly AlarmDesk desk;
    private readonly TimeProvider clock;
    private readonly ITimer stallWatch;
    private readonly Task completion;
    private long waitingBytes;
    private long? tidiedAt;
    private bool hasRecovered;
    private volatile bool hasDropped;
    private volatile string? fault;

    /// <param name="applyLimits">Is told which clips are being written.</param>
    public ClipWriter(ClipFolder folder, Action<Func<string, bool>> applyLimits, AlarmDesk desk, TimeProvider clock)
    {
        (this.folder, this.applyLimits, this.desk, this.clock) = (folder, applyLimits, desk, clock);
        stallWatch = clock.CreateTimer(_ => Report("the disk does not answer."), null, LongestRound, Timeout.InfiniteTimeSpan);
        completion = Task.Factory.StartNew(Run, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    /// <summary>Why clips are not being stored now.</summary>
    public string? Fault => fault;

    public bool IsWriting(string alarmId) => drafts.ContainsKey(alarmId);

    public void Begin(string alarmId, byte[] head)
    {
        Interlocked.Add(ref waitingBytes, head.Length);
        drafts[alarmId] = new Draft { Waiting = new([head]) };
    }

    /// <summary>Samples that have to be dropped become a gap in the clip.</summary>
    public void Append(string alarmId, byte[] entry)
    {
        if (Interlocked.Read(ref waitingBytes) > MostWaitingBytes)
        {
            hasDropped = true;
            return;
        }

        Interlocked.Add(ref waitingBytes, entry.Length);
        drafts[alarmId].Waiting.Enqueue(entry);
    }

    public void Finish(string alarmId) => drafts[alarmId].IsFinished = true;

    public async ValueTask DisposeAsync()
    {
        await stopping.CancelAsync();

        // A hung disk must not hold up the exit. The next start completes what is left.
        if (await Task.WhenAny(completion, Task.Delay(PatienceAtExit, clock)) == completion)
        {
            await stallWatch.DisposeAsync();
            stopping.Dispose();
        }
    }

    private static string? Attempt(Action work)
    {
        try
        {
            work();
            return null;
        }
        catch (Exception failure)
        {
            return failure.Message;
        }
    }

    private void Run()
    {
        do
        {
            Round();
        }
        while (!stopping.Token.WaitHandle.WaitOne(fault is null ? WriteEvery : RetryEvery));
        Round();
    }

    private void Round()
    {
        var dropped = hasDropped ? "the disk is too slow, and samples were left out." : null;
        hasDropped = false;
        string?[] faults = [.. drafts.Select(draft => Attempt(() => Store(draft.Key, draft.Value))), Attempt(Tidy), dropped];
        Report(faults.FirstOrDefault(why => why is not null));
    }

    private void Store(string alarmId, Draft draft)
    {
        stallWatch.Change(LongestRound, Timeout.InfiniteTimeSpan);

        // Read first: whatever came before the finish is then sure to be in the queue.
        var isFinished = draft.IsFinished;
        var entries = draft.Waiting.ToArray();
        if (entries.Length > 0)
        {
            draft.HasVanished = !folder.Append(alarmId, draft.StoredBytes, entries.Select(entry => (ReadOnlyMemory<byte>)entry));
            foreach (var entry in entries)
            {
                draft.Waiting.TryDequeue(out _);
                draft.StoredBytes += entry.Length;
                Interlocked.Add(ref waitingBytes, -entry.Length);
            }
        }

        if (isFinished)
        {
            try
            {
                folder.Complete(alarmId);
            }
            catch (InvalidDataException)
            {
                // Trying again cannot help. The log stays for retention, and whoever asks for the clip is told what is wrong.
            }

            drafts.TryRemove(alarmId, out _);
            tidiedAt = null;
        }

        if (draft.HasVanished)
        {
            throw new IOException($"the clip of {alarmId} was deleted while it was being written.");
        }
    }

    private void Tidy()
    {
        stallWatch.Change(LongestRound, Timeout.InfiniteTimeSpan);
        if (tidiedAt is { } then && clock.GetElapsedTime(then) < TidyEvery)
        {
            return;
        }

        applyLimits(IsWriting);
        if (!hasRecovered)
        {
            // Logs that no bed is writing were left by a daemon that was killed.
            folder.List().FindAll(clip => clip.HasLog).ForEach(clip => drafts.TryAdd(clip.AlarmId, new Draft { IsFinished = true }));
            hasRecovered = true;
        }

        tidiedAt = clock.GetTimestamp();
    }

    private void Report(string? why) => desk.Report("", AlarmKind.ClipNotStored, (fault = why) is null ? null : $"EEG clips are not being stored: {why}");

    private sealed class Draft
    {
        private volatile bool isFinished;

        public ConcurrentQueue<byte[]> Waiting { get; init; } = [];

        public long StoredBytes { get; set; }

        public bool HasVanished { get; set; }

        public bool IsFinished { get => isFinished; set => isFinished = value; }
    }
}
