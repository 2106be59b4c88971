using StreamDetect.Training.Torch;
using TorchSharp.Modules;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace StreamDetect.Training.Diffusion;

/// <param name="DilationCycle">The dilation doubles from 1, and starts again after this many blocks.</param>
/// <param name="StepWidth">Features in the embedding of the diffusion step.</param>
internal sealed record WaveShape(int Width, int Blocks, int DilationCycle, int StepWidth)
{
    public int Dilation(int block) => 1 << (block % DilationCycle);
}

/// <summary>EEGWave, which estimates the noise in a window. Windows are [N, 1, 1, T], since 2-D convolutions run faster.</summary>
/// <remarks>It works on the GPU if there is one. What goes in and what comes out are on the CPU.</remarks>
internal sealed class WaveNetwork : IDisposable
{
    /// <summary>A step is coded as its sines and cosines at these rates.</summary>
    public static readonly float[] StepRates = [.. Enumerable.Range(0, 64).Select(index => (float)Math.Pow(10_000, -index / 63.0))];

    private readonly Dictionary<string, Parameter> weights = [];

    public WaveNetwork(WaveShape shape)
    {
        Shape = shape;
        using var scope = NewDisposeScope();
        var width = shape.Width;
        AddDense("step1", shape.StepWidth, 2 * StepRates.Length);
        AddDense("step2", shape.StepWidth, shape.StepWidth);
        AddConvolution("input", width, 1, taps: 1);
        for (var block = 0; block < shape.Blocks; block++)
        {
            AddDense($"block{block}.step", width, shape.StepWidth);
            AddConvolution($"block{block}.conv", 2 * width, width, taps: 3);
            AddConvolution($"block{block}.mix", 2 * width, width, taps: 1);
        }

        AddConvolution("head1", width, width, taps: 1);
        AddLayer("head2", zeros(1, width, 1, 1));
    }

    public WaveShape Shape { get; }

    public IReadOnlyDictionary<string, Parameter> Weights => weights;

    /// <param name="noisy">[N, 1, 1, T].</param>
    /// <param name="steps">Each window's diffusion step, as floats [N, 1].</param>
    public Tensor EstimateNoise(Tensor noisy, Tensor steps)
    {
        var angles = (steps * tensor(StepRates)).to(TorchRuntime.Device);
        var code = silu(Dense(silu(Dense(cat([angles.sin(), angles.cos()], 1), "step1")), "step2"));

        // With the channels last in memory, the convolutions run twice as fast.
        var x = silu(Convolve(noisy.to(TorchRuntime.Device), "input")).ChannelsLast();
        Tensor? skips = null;
        for (var block = 0; block < Shape.Blocks; block++)
        {
            var gates = Convolve(x + Dense(code, $"block{block}.step").reshape(-1, Shape.Width, 1, 1), $"block{block}.conv", Shape.Dilation(block)).chunk(2, 1);
            var halves = Convolve(gates[0].sigmoid() * gates[1].tanh(), $"block{block}.mix").chunk(2, 1);
            skips = skips is null ? halves[0] : skips + halves[0];
            x = (x + halves[1]) * Math.Sqrt(0.5);
        }

        return Convolve(Convolve(skips! / Math.Sqrt(Shape.Blocks), "head1").relu(), "head2").cpu();
    }

    public void Dispose()
    {
        foreach (var weight in weights.Values)
        {
            weight.Dispose();
        }
    }

    private Tensor Dense(Tensor input, string name) => linear(input, weights[$"{name}.weight"], weights[$"{name}.bias"]);

    private Tensor Convolve(Tensor input, string name, long dilation = 1)
    {
        var weight = weights[$"{name}.weight"];
        return conv2d(input, weight, weights[$"{name}.bias"], [1, 1], [0, weight.shape[3] / 2 * dilation], [1, dilation]);
    }

    private void AddDense(string name, long outputs, long inputs) => AddLayer(name, Uniform(inputs, outputs, inputs));

    private void AddConvolution(string name, long outputs, long inputs, long taps) => AddLayer(name, nn.init.kaiming_normal_(empty(outputs, inputs, 1, taps)));

    private void AddLayer(string name, Tensor weight)
    {
        foreach (var (key, values) in ((string, Tensor)[])[($"{name}.weight", weight), ($"{name}.bias", Uniform(weight[0].numel(), weight.shape[0]))])
        {
            weights[key] = nn.Parameter(values.to(TorchRuntime.Device));
            weights[key].DetachFromDisposeScope();
        }
    }

    private static Tensor Uniform(long inputs, params long[] shape) => ((2 * rand(shape)) - 1) / Math.Sqrt(inputs);
}
