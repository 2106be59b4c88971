using StreamDetect.Training.Torch;
using TorchSharp.Modules;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace StreamDetect.Training.Spikes;

/// <summary>The dilated residual network of Wang and others, "iEDeaL". Windows are [N, C, 1, T], since 2-D convolutions run faster.</summary>
/// <remarks>It works on the GPU if there is one. What goes in and what comes out are on the CPU.</remarks>
internal sealed class ScNetwork : IDisposable
{
    public const double NormEpsilon = 1e-5;

    /// <summary>A step's score takes each feature's maximum this many steps to either side, where the paper takes the whole window.</summary>
    public const int PoolReachSteps = 1;

    private const int StemTapsPerStride = 5;
    private const double BellReachDeviations = 4;

    private readonly Dictionary<string, Parameter> weights = [];

    public ScNetwork(ScShape shape)
    {
        Shape = shape;
        using var scope = NewDisposeScope();
        long channels = shape.Channels;
        if (shape.HasStem)
        {
            AddOrthonormal("stem", shape.Width, channels, 1, StemTapsPerStride * shape.Stride);
            channels = shape.Width;
        }

        for (var block = 0; block < shape.Blocks; block++)
        {
            foreach (var layer in (int[])[1, 2])
            {
                Add($"block{block}.norm{layer}.gain", ones(shape.Steps));
                Add($"block{block}.norm{layer}.bias", zeros(shape.Steps));
                AddOrthonormal($"block{block}.conv{layer}", shape.Width, block == 0 && layer == 1 ? channels : shape.Width, 1, 3);
            }
        }

        AddOrthonormal("block0.shortcut", shape.Width, channels, 1, 1);
        AddOrthonormal("head.weight", 1, shape.Width);
        Add("head.bias", zeros(1));
    }

    public ScShape Shape { get; }

    public IReadOnlyDictionary<string, Parameter> Weights => weights;

    /// <summary>Zeros on each side of the stem, which centre its taps on their step.</summary>
    public int StemPadding => StemTapsPerStride / 2 * Shape.Stride;

    /// <summary>The published head: one logit a window, [N].</summary>
    public Tensor WindowLogits(Tensor windows, double dropoutRate = 0) =>
        Head(Features(windows, unitVariance: false).amax([2], keepdim: true), dropoutRate).flatten();

    /// <summary>One logit for each step of each window, [N, steps].</summary>
    public Tensor StepLogits(Tensor windows, double dropoutRate = 0) =>
        Head(max_pool1d(Features(windows, unitVariance: false), (2 * PoolReachSteps) + 1, stride: 1, padding: PoolReachSteps), dropoutRate);

    /// <summary>LSUV (Mishkin and Matas, "All you need is a good init"): scales each layer so that its output has unit variance.</summary>
    public void ScaleToUnitVariance(Tensor windows, bool wholeWindow = false)
    {
        using var scope = NewDisposeScope();
        using var frozen = no_grad();
        _ = Features(windows, unitVariance: true);
        var logits = wholeWindow ? WindowLogits(windows) : StepLogits(windows);
        var deviation = logits.std().clamp_min(NormEpsilon).to(TorchRuntime.Device);
        weights["head.weight"].div_(deviation);
        weights["head.bias"].sub_(logits.mean().to(TorchRuntime.Device) / deviation);
    }

    /// <summary>Starts the norms' gains as a bell over time. The whole-window head is otherwise blind to where a discharge lies, and slow to learn it.</summary>
    public void FavourTheMiddle()
    {
        using var scope = NewDisposeScope();
        using var frozen = no_grad();
        var bell = (-linspace(-BellReachDeviations, BellReachDeviations, Shape.Steps).square() / 2).exp();
        foreach (var gain in weights.Where(pair => pair.Key.EndsWith(".gain", StringComparison.Ordinal)))
        {
            gain.Value.copy_(bell);
        }
    }

    public Dictionary<string, float[]> CopyWeights() => weights.ToDictionary(pair => pair.Key, pair => pair.Value.ToFloats());

    public void SetWeights(IReadOnlyDictionary<string, float[]> values)
    {
        using var scope = NewDisposeScope();
        using var frozen = no_grad();
        foreach (var (name, weight) in weights)
        {
            weight.copy_(tensor(values[name], weight.shape));
        }
    }

    public void Dispose()
    {
        foreach (var weight in weights.Values)
        {
            weight.Dispose();
        }
    }

    private Tensor Features(Tensor windows, bool unitVariance)
    {
        var x = windows.to(TorchRuntime.Device);
        x = Shape.HasStem ? Convolve(x, "stem", Shape.Stride, StemPadding, 1) : x;
        for (var block = 0; block < Shape.Blocks; block++)
        {
            var h = x;
            foreach (var layer in (int[])[1, 2])
            {
                var norm = $"block{block}.norm{layer}";
                h = layer_norm(h, [Shape.Steps], weights[$"{norm}.gain"], weights[$"{norm}.bias"], NormEpsilon).relu_();
                h = Convolve(h, $"block{block}.conv{layer}", 1, 1 << block, 1 << block);
            }

            x = (block == 0 ? Convolve(x, "block0.shortcut", 1, 0, 1) : x) + h;
        }

        return x.squeeze(2);

        Tensor Convolve(Tensor input, string name, long stride, long padding, long dilation)
        {
            var output = conv2d(input, weights[name], null, [1, stride], [0, padding], [1, dilation]);
            if (!unitVariance)
            {
                return output;
            }

            // A convolution without bias is linear, so one try is exact.
            var deviation = output.std().clamp_min(NormEpsilon);
            weights[name].div_(deviation);
            return output / deviation;
        }
    }

    // Dropout takes a feature out of the whole window. Step by step, the maximum over time would undo it.
    // It is drawn on the CPU, whose generator a checkpoint holds.
    private Tensor Head(Tensor pooled, double dropoutRate)
    {
        var kept = weights["head.weight"] * dropout(ones(pooled.shape[0], Shape.Width), dropoutRate, training: dropoutRate > 0).to(TorchRuntime.Device);
        return (kept.unsqueeze(1).bmm(pooled).squeeze(1) + weights["head.bias"]).cpu();
    }

    private void AddOrthonormal(string name, params long[] shape) => Add(name, nn.init.orthogonal_(empty(shape)).contiguous());

    private void Add(string name, Tensor values)
    {
        weights[name] = nn.Parameter(values.to(TorchRuntime.Device));
        weights[name].DetachFromDisposeScope();
    }
}
