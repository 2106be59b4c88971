using System.Collections.Concurrent;
using System.Numerics.Tensors;

namespace StreamDetect.Detection.Gpu;

/// <summary>Scores on a GPU for as long as that works, and from then on with the CPU, starting with the very windows that failed.</summary>
/// <remarks>It owns the runner, and borrows the CPU's scorer.</remarks>
internal sealed class GpuScorer(IBatchRunner runner, Batch batch, IWindowScorer cpu, TimeSpan longestRun) : IWindowScorer, IDisposable
{
    private readonly ConcurrentQueue<GpuRequest> spare = [];

    public BatchQueue Queue { get; } = new(runner, batch, longestRun);

    public int MostBeds => batch.MostBeds;

    public int Steps => cpu.Steps;

    public int MemorySize => cpu.MemorySize;

    public void Score(float[] windows, int rows, Span<float> scores, float[]? memory = null)
    {
        var remembered = memory is null ? [] : memory.AsSpan(0, rows * MemorySize);
        scores = scores[..(rows * Steps)];

        // A shader may make anything of a NaN, even a calm score.
        if (Queue.Fault is not null || rows == 0 || !IsFinite(windows.AsSpan(0, rows * batch.Layout.Length)) || !IsFinite(remembered))
        {
            cpu.Score(windows, rows, scores, memory);
            return;
        }

        var request = (spare.TryDequeue(out var used) ? used : new()).Set(batch.Layout, windows, rows, memory);
        if (!Queue.TryRun(request))
        {
            cpu.Score(windows, rows, scores, memory);
            return;
        }

        var nextMemory = request.NextMemory[..remembered.Length];
        if (IsSound(request.Scores, nextMemory))
        {
            request.Scores.CopyTo(scores);
            nextMemory.CopyTo(remembered);
        }
        else
        {
            // If the CPU does no better, the fault is the model's or this bed's, and the other beds keep the GPU.
            cpu.Score(windows, rows, scores, memory);
            if (IsSound(scores, remembered))
            {
                Queue.Close("it gave impossible values where the CPU gives sound ones");
            }
        }

        spare.Enqueue(request);
    }

    public void Dispose() => Queue.Dispose();

    private static bool IsFinite(ReadOnlySpan<float> values) => values.IsEmpty || TensorPrimitives.IsFiniteAll(values);

    private static bool IsSound(ReadOnlySpan<float> scores, ReadOnlySpan<float> memory) => DetectionModel.FindImpossible(scores) is null && IsFinite(memory);
}
