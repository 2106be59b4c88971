using Microsoft.ML.OnnxRuntime;
using StreamDetect.Signal;

namespace StreamDetect.Detection.Gpu;

/// <summary>Puts a model on a GPU, and finds out by running it whether it scores as on the CPU and whether beds may share a batch.</summary>
internal static class GpuTrial
{
    // Far beyond any real batch, even one whose shaders must first be compiled.
    private static readonly TimeSpan LongestRun = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan LongestLoad = TimeSpan.FromSeconds(60);

    public static (GpuScorer Scorer, List<string> Warnings) Open(ModelFile file, InferenceProvider provider, IWindowScorer cpu)
    {
        var (layout, probe) = (RowLayout.Of(file.Card.Input, cpu), new ProbeWindow(file.Card.Input));
        var expected = probe.ScoreWith(cpu);

        // A driver that has hung once may never answer again.
        var trial = Task.Factory.StartNew(
            () => Try(new GpuGraph(file.Bytes, provider), layout, probe, expected), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        var (graph, batch) = Task.WaitAny([trial], LongestLoad) == 0 ? trial.GetAwaiter().GetResult() : throw new StreamDetectException("the GPU does not answer");
        List<string> warnings = [];
        if (graph.HasCpuOperators)
        {
            warnings.Add($"The {provider.Word()} provider lacks some operators of the model {file.Card.Name}. They run on the CPU, which is slow.");
        }

        if (batch.MostBeds == 1)
        {
            warnings.Add($"The model {file.Card.Name} runs one bed at a time, since its graph's batch axis is fixed or its rows depend on each other.");
        }

        return (new GpuScorer(graph, batch, cpu, LongestRun), warnings);
    }

    private static (GpuGraph Graph, Batch Batch) Try(GpuGraph graph, RowLayout layout, ProbeWindow probe, float[] expected)
    {
        try
        {
            var joined = new Batch(layout, joinsBeds: true);
            if (KeepsBedsApart(graph, joined, probe, expected))
            {
                return (graph, joined);
            }

            var alone = new Batch(layout, joinsBeds: false);
            return ProbeWindow.Agree(Run(graph, alone, probe.Rows, probe.Samples).Scores, expected)
                ? (graph, alone)
                : throw new StreamDetectException("its scores there differ from the CPU's");
        }
        catch
        {
            graph.Dispose();
            throw;
        }
    }

    private static bool KeepsBedsApart(GpuGraph graph, Batch batch, ProbeWindow probe, float[] expected)
    {
        try
        {
            var amongCalm = Run(graph, batch, probe.Rows, probe.Samples, probe.Samples, probe.Samples);
            var amongWild = Run(graph, batch, probe.Rows, probe.Samples, [.. probe.Samples.Select(value => value * 1e9f)], [.. probe.Samples.Select(_ => float.NaN)]);
            return ProbeWindow.Agree(amongCalm.Scores, expected) && AreSame(amongCalm.Scores, amongWild.Scores) && AreSame(amongCalm.NextMemory, amongWild.NextMemory);
        }
        catch (Exception fault) when (fault is OnnxRuntimeException or StreamDetectException)
        {
            return false;
        }
    }

    private static bool AreSame(Span<float> left, Span<float> right) =>
        left.ToArray().Zip(right.ToArray()).All(pair => pair.First.Equals(pair.Second) || Math.Abs(pair.First - pair.Second) <= 1e-5 * Math.Abs(pair.First));

    // Gives the first bed's results.
    private static GpuRequest Run(GpuGraph graph, Batch batch, int rows, params float[][] beds)
    {
        batch.Requests.Clear();
        batch.Requests.AddRange(beds.Select(windows => new GpuRequest().Set(batch.Layout, windows, rows, null)));
        batch.RunOn(graph);
        return batch.Requests[0];
    }
}
