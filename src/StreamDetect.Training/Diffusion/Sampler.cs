using Google.Protobuf;
using Microsoft.ML.OnnxRuntime;
using StreamDetect.Detection;
using StreamDetect.Signal;

namespace StreamDetect.Training.Diffusion;

/// <summary>Takes noise back to windows, through a generator's graph.</summary>
internal sealed class Sampler(Generator generator) : IDisposable
{
    private const int BatchSize = 4;

    private readonly InferenceSession session = OnnxSessions.Open(generator.Graph.ToByteArray(), InferenceProvider.Cpu);
    private readonly NoiseSchedule schedule = new(generator.Card.Schedule);
    private readonly int length = generator.Card.WindowSamples;

    public float[][] Sample(int count, int seed, int threads, CancellationToken cancellation)
    {
        var random = new Random(seed);
        (int Rows, int Seed)[] batches = [.. Enumerable.Range(0, count).Chunk(BatchSize).Select(rows => (rows.Length, random.Next()))];
        var drawn = new float[batches.Length][];
        Parallel.For(0, batches.Length, new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancellation }, index =>
            drawn[index] = Denoise(batches[index].Rows, new Random(batches[index].Seed), cancellation));
        return drawn.All(batch => batch.All(float.IsFinite))
            ? [.. drawn.SelectMany(batch => batch.Chunk(length)).Select(window => Waves.ZScored(window))]
            : throw new StreamDetectException($"The {generator.Card.EventType} generator gave values that are not numbers. Train it again.");
    }

    public float[] EstimateNoise(float[] noisy, int step)
    {
        var rows = noisy.Length / length;
        using var options = new RunOptions();
        using var windows = OrtValue.CreateTensorValueFromMemory(noisy, [rows, 1, 1, length]);
        using var steps = OrtValue.CreateTensorValueFromMemory(Enumerable.Repeat((float)step, rows).ToArray(), [rows, 1]);
        using var results = session.Run(options, [WaveGraph.NoisyName, WaveGraph.StepsName], [windows, steps], [WaveGraph.NoiseName]);
        return results[0].GetTensorDataAsSpan<float>().ToArray();
    }

    public void Dispose() => session.Dispose();

    private float[] Denoise(int rows, Random random, CancellationToken cancellation)
    {
        var strides = generator.Card.Settings.SamplingSteps;
        var path = schedule.Path(strides);
        var x = Waves.Noise(rows * length, random);
        foreach (var (step, next) in path.Zip(path.Skip(1)))
        {
            cancellation.ThrowIfCancellationRequested();

            // A small network underrates the rare large values of the first noise. Unbounded, they grow into needles that no EEG has.
            var noise = schedule.Bound(x, EstimateNoise(x, step), step, generator.Card.Peak);
            x = strides == schedule.Steps ? schedule.Ddpm(x, noise, step, Waves.Noise(x.Length, random)) : schedule.Ddim(x, noise, step, next);
        }

        return x;
    }
}
