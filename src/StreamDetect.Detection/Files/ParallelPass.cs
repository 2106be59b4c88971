using System.Collections.Concurrent;
using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Detection;

/// <summary>
/// Reads a source once for several pipelines, on several cores. One thread reads and filters, the thread pool runs each window's first stage,
/// and the caller's thread finishes the windows in order. So listeners hear what <see cref="Pipeline.Run"/> would tell them, on the caller's thread.
/// </summary>
public sealed class ParallelPass
{
    // A few milliseconds of work, so that handing it over costs little.
    private const int BatchSteps = 16;
    private const int BatchesPerCore = 2;

    private readonly Lane[] lanes;
    private readonly BlockingCollection<Lazy<List<Step>>> ahead;
    private readonly List<Task> preparing = [];
    private readonly CancellationToken stop;
    private List<Step> batch = new(BatchSteps);

    private ParallelPass(IEnumerable<(StagedModel Model, Pipeline Pipeline)> pipelines, SignalLayout layout, BlockingCollection<Lazy<List<Step>>> ahead, CancellationToken stop) =>
        (lanes, this.ahead, this.stop) = ([.. pipelines.Select(pair => new Lane(pair.Model, pair.Pipeline, layout, Add))], ahead, stop);

    /// <param name="source">Read to its end.</param>
    /// <param name="pipelines">Each new, and made for its model and this source.</param>
    /// <param name="cores">How many to keep busy. It bounds the windows in memory, and changes no result.</param>
    /// <param name="progress">The share read. It is called on another thread.</param>
    /// <param name="cancellation">Stops the pass.</param>
    public static void Run(
        IEegSource source, IEnumerable<(StagedModel Model, Pipeline Pipeline)> pipelines, int cores, Action<double>? progress = null, CancellationToken cancellation = default)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var ahead = new BlockingCollection<Lazy<List<Step>>>(BatchesPerCore * cores);
        var pass = new ParallelPass(pipelines, source.Layout, ahead, stop.Token);
        var reader = Task.Factory.StartNew(() => pass.Read(source, progress), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        try
        {
            foreach (var steps in ahead.GetConsumingEnumerable(cancellation))
            {
                // A batch that no core has begun is done here, so a busy pool cannot stall the pass.
                steps.Value.ForEach(step => step.Lane.Finish(step.Window));
            }
        }
        finally
        {
            // Nothing may still use the source or a model once the caller is free to dispose of them.
            stop.Cancel();
            Task.WaitAny([reader], CancellationToken.None);
            pass.preparing.ForEach(task => Task.WaitAny([task], CancellationToken.None));
        }

        reader.GetAwaiter().GetResult();
    }

    private void Read(IEegSource source, Action<double>? progress)
    {
        try
        {
            source.Feed(Push, at => Array.ForEach(lanes, lane => lane.EndRun(at)), progress, stop);
            Send();
        }
        finally
        {
            ahead.CompleteAdding();
        }
    }

    private void Push(ReadOnlySpan<float> frames)
    {
        foreach (var lane in lanes)
        {
            lane.Cutter.Push(frames);
        }
    }

    private void Add(Step step)
    {
        batch.Add(step);
        if (batch.Count == BatchSteps)
        {
            Send();
        }
    }

    private void Send()
    {
        var steps = batch;
        batch = new(BatchSteps);
        var prepared = new Lazy<List<Step>>(() =>
        {
            steps.ForEach(step => step.Window?.Prepare());
            return steps;
        });
        ahead.Add(prepared, stop);
        preparing.RemoveAll(task => task.IsCompleted);
        preparing.Add(Task.Run(() => prepared.Value, stop));
    }

    /// <param name="Window">Null at the end of a run.</param>
    private readonly record struct Step(Lane Lane, CutWindow? Window);

    /// <summary>One pipeline's two ends: the cutter is the reader's, and <see cref="Finish"/> the caller's.</summary>
    private sealed class Lane
    {
        private readonly ConcurrentQueue<CutWindow> spare = [];
        private readonly ModelCard card;
        private readonly Pipeline pipeline;
        private readonly Action<Step> add;

        public Lane(StagedModel model, Pipeline pipeline, SignalLayout layout, Action<Step> add)
        {
            (card, this.pipeline, this.add) = (model.Model.Card, pipeline, add);
            Cutter = new WindowCutter(card.Input, layout, cutter =>
            {
                var window = spare.TryDequeue(out var used) ? used : new CutWindow(model, cutter.Channels.Count);
                window.CopyFrom(cutter);
                add(new Step(this, window));
            });
        }

        public WindowCutter Cutter { get; }

        public void EndRun(TimeSpan nextStart)
        {
            Cutter.EndRun(nextStart, Pipeline.CoversTail(card));
            add(new Step(this, null));
        }

        public void Finish(CutWindow? window)
        {
            if (window is null)
            {
                pipeline.EndRun();
                return;
            }

            pipeline.Take(window);
            spare.Enqueue(window);
        }
    }
}
