using System.Numerics.Tensors;
using StreamDetect.Detection;

namespace StreamDetect.Training.Rocket;

/// <summary>The random choices for one kernel at one dilation.</summary>
internal sealed record KernelDraw(int[] Channels, int Example);

/// <summary>Fits MiniROCKET: each bias is a quantile of its kernel's output on one training example.</summary>
internal static class RocketFit
{
    private const int MostSummedChannels = 9;
    private static readonly double GoldenRatio = (Math.Sqrt(5) + 1) / 2;

    public static RocketFeature[] Fit(IReadOnlyList<float[]> examples, int channels, int requestedFeatures, Random random) =>
        Fit(examples, channels, requestedFeatures, _ => Draw(examples.Count, channels, random));

    /// <param name="examples">Each is [channels, samples].</param>
    /// <param name="channels">The rows of an example.</param>
    /// <param name="requestedFeatures">Rounded down to a multiple of 84.</param>
    /// <param name="draw">The choices for the nth pair of dilation and kernel.</param>
    public static RocketFeature[] Fit(IReadOnlyList<float[]> examples, int channels, int requestedFeatures, Func<int, KernelDraw> draw)
    {
        var length = examples[0].Length / channels;
        var features = new List<RocketFeature>();
        foreach (var (index, (dilation, featuresPerKernel)) in DilationPlan.For(length, requestedFeatures).Index())
        {
            for (var kernel = 0; kernel < RocketKernels.Count; kernel++)
            {
                var (summed, example) = draw((index * RocketKernels.Count) + kernel);
                var output = Convolve(examples[example], length, summed, kernel, dilation);
                Array.Sort(output);
                for (var bias = 0; bias < featuresPerKernel; bias++)
                {
                    var level = (float)((features.Count + 1) * GoldenRatio % 1);
                    features.Add(new RocketFeature(dilation, kernel, summed, Padded: (index + kernel) % 2 == 0, Quantile(output, level)));
                }
            }
        }

        return [.. features];
    }

    /// <summary>[examples, features], on as many threads as libtorch was given.</summary>
    public static float[] Transform(IReadOnlyList<RocketFeature> features, IReadOnlyList<float[]> examples, int channels)
    {
        var transform = new RocketTransform(features, channels, examples[0].Length / channels);
        var table = new float[examples.Count * features.Count];
        var threads = new ParallelOptions { MaxDegreeOfParallelism = TorchSharp.torch.get_num_threads() };
        Parallel.For(0, examples.Count, threads, row => transform.Transform(examples[row], table.AsSpan(row * features.Count, features.Count)));
        return table;
    }

    private static KernelDraw Draw(int examples, int channels, Random random)
    {
        var count = (int)Math.Pow(2, random.NextDouble() * Math.Log2(Math.Min(channels, MostSummedChannels) + 1));
        var order = Enumerable.Range(0, channels).ToArray();
        random.Shuffle(order);
        return new KernelDraw([.. order.Take(count).Order()], random.Next(examples));
    }

    private static float[] Convolve(float[] example, int length, int[] summed, int kernel, int dilation)
    {
        var padded = new float[length + (2 * RocketKernels.Reach * dilation)];
        var signal = padded.AsSpan(RocketKernels.Reach * dilation, length);
        foreach (var channel in summed)
        {
            TensorPrimitives.Add(signal, example.AsSpan(channel * length, length), signal);
        }

        var output = new float[length];
        for (var tap = 0; tap < RocketKernels.Taps; tap++)
        {
            TensorPrimitives.MultiplyAdd(padded.AsSpan(tap * dilation, length), RocketKernels.Weight(kernel, tap), output, output);
        }

        return output;
    }

    private static float Quantile(float[] sorted, double level)
    {
        var position = level * (sorted.Length - 1);
        var below = Math.Min((int)position, sorted.Length - 2);
        return (float)double.Lerp(sorted[below], sorted[below + 1], position - below);
    }
}
