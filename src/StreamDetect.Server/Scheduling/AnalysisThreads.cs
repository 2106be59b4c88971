using System.Diagnostics;
using System.Runtime.CompilerServices;
using StreamDetect.Detection;
using StreamDetect.Server.Beds;

namespace StreamDetect.Server.Scheduling;

/// <summary>
/// Runs the beds' turns, first come first served, and seizures before spikes. A seizure turn never waits for a spike turn to end,
/// and a turn that overruns stops counting against the cores, so a hung bed holds up no other.
/// </summary>
internal sealed class AnalysisThreads(WardModels models)
{
    private const int MostOverrunning = 64;
    private static readonly TimeSpan SeizureOverrun = TimeSpan.FromMilliseconds(20);

    // Long, or a heavy spike model would gain threads and crowd the seizure turns off the cores.
    private static readonly TimeSpan SpikeOverrun = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan RetireAfter = TimeSpan.FromSeconds(30);

    private readonly Lock gate = new();
    private readonly Queue<Action> seizureTurns = [];
    private readonly Queue<Action> spikeTurns = [];
    private readonly List<Worker> busy = [];
    private readonly List<Worker> idle = [];
    private ITimer? recheck;
    private bool willRecheck;

    /// <summary>Await it to go on in a seizure turn, which lasts until the next await.</summary>
    public SeizureTurn NextSeizureTurn() => new(this);

    /// <summary>Call from a turn. Its thread looks for work when it ends, so no other is woken. The action must not throw.</summary>
    public void QueueSpikeTurn(Action turn)
    {
        using var held = gate.EnterScope();
        spikeTurns.Enqueue(turn);
    }

    private void QueueSeizureTurn(Action turn)
    {
        using var held = gate.EnterScope();
        seizureTurns.Enqueue(turn);
        Dispatch();
    }

    // The thread that rested last goes first: its caches are warm, and the others can retire.
    private void Dispatch()
    {
        while (NextTask() is { } task)
        {
            var worker = idle.Count > 0 ? idle[^1] : Hire();
            idle.RemoveAt(idle.Count - 1);
            (worker.Task, worker.StartedAt) = (task, Stopwatch.GetTimestamp());
            worker.Turn = (task == ModelTask.Seizure ? seizureTurns : spikeTurns).Dequeue();
            busy.Add(worker);
            worker.Assigned.Set();
        }

        if (!willRecheck && seizureTurns.Count + spikeTurns.Count > 0)
        {
            willRecheck = true;
            (recheck ??= TimeProvider.System.CreateTimer(Recheck, null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan)).Change(SeizureOverrun, Timeout.InfiniteTimeSpan);
        }
    }

    private void Recheck(object? _)
    {
        using var held = gate.EnterScope();
        willRecheck = false;
        Dispatch();
    }

    private ModelTask? NextTask()
    {
        if (seizureTurns.Count + spikeTurns.Count == 0)
        {
            return null;
        }

        var task = seizureTurns.Count > 0 ? ModelTask.Seizure : ModelTask.Spike;
        var (now, running, overrunning) = (Stopwatch.GetTimestamp(), 0, 0);
        foreach (var worker in busy)
        {
            if (task == ModelTask.Spike || worker.Task == ModelTask.Seizure)
            {
                var overruns = Stopwatch.GetElapsedTime(worker.StartedAt, now) >= (task == ModelTask.Seizure ? SeizureOverrun : SpikeOverrun);
                (overruns ? ref overrunning : ref running)++;
            }
        }

        // A GPU's callers block while its batch forms.
        var places = Math.Max(Environment.ProcessorCount, models.Running(task)?.Model.BestConcurrency ?? 1);
        return running < places && running + overrunning < places + MostOverrunning ? task : null;
    }

    private Worker Hire()
    {
        var worker = new Worker();
        new Thread(() => Work(worker)) { IsBackground = true, Name = "Analysis" }.UnsafeStart();
        idle.Add(worker);
        return worker;
    }

    private void Work(Worker worker)
    {
        while (worker.Assigned.Wait(RetireAfter) || !TryRetire(worker))
        {
            worker.Assigned.Reset();
            worker.Turn!();
            using var held = gate.EnterScope();
            worker.Turn = null;
            busy.Remove(worker);
            idle.Add(worker);
            Dispatch();
        }

        worker.Assigned.Dispose();
    }

    private bool TryRetire(Worker worker)
    {
        using var held = gate.EnterScope();
        return idle.Remove(worker);
    }

    internal readonly struct SeizureTurn(AnalysisThreads threads) : ICriticalNotifyCompletion
    {
        public bool IsCompleted => threads is null;

        public SeizureTurn GetAwaiter() => this;

        public void GetResult()
        {
        }

        public void OnCompleted(Action continuation) => threads.QueueSeizureTurn(continuation);

        public void UnsafeOnCompleted(Action continuation) => threads.QueueSeizureTurn(continuation);
    }

    private sealed class Worker
    {
        // Chunks come milliseconds apart, so spinning would only burn the cores.
        public ManualResetEventSlim Assigned { get; } = new(false, spinCount: 0);

        public Action? Turn { get; set; }

        public ModelTask Task { get; set; }

        public long StartedAt { get; set; }
    }
}
