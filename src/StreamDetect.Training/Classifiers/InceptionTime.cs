using StreamDetect.Training.Onnx;
using StreamDetect.Training.Torch;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace StreamDetect.Training.Classifiers;

/// <summary>Ismail Fawaz and others, "InceptionTime: Finding AlexNet for Time Series Classification".</summary>
internal sealed class InceptionTime : ClassifierNetwork
{
    private const int Branches = 4;
    private const int ModulesPerShortcut = 3;
    private static readonly int[] Taps = [39, 19, 9];

    private readonly List<Block> blocks = [];

    public InceptionTime(int filters, int modules)
        : base(Branches * filters)
    {
        var width = Branches * filters;
        for (var index = 0; index < modules; index++)
        {
            var inputs = index == 0 ? 1 : width;
            var hasShortcut = (index + 1) % ModulesPerShortcut == 0;
            blocks.Add(new Block(
                Bottleneck: index == 0 ? null : AddKernel(filters, inputs, 1),
                Kernels: [.. Taps.Select(taps => AddKernel(filters, index == 0 ? 1 : filters, taps))],
                AfterPool: AddKernel(filters, inputs, 1),
                Norm: AddNorm(width),
                ShortcutKernel: index + 1 == ModulesPerShortcut ? AddKernel(width, 1, 1) : null,
                ShortcutNorm: hasShortcut ? AddNorm(width) : null));
        }
    }

    public override Tensor Features(float[][] windows, bool training)
    {
        var x = Stack(windows);
        var residual = x;
        foreach (var block in blocks)
        {
            var narrow = Convolve(x, block.Bottleneck);
            var pooled = max_pool2d(x, [1L, 3], [1L, 1], [0L, 1]);
            x = Normalise(cat([.. block.Kernels.Select(kernel => Convolve(narrow, kernel)), Convolve(pooled, block.AfterPool)], 1), block.Norm).relu_();
            if (block.ShortcutNorm is { } norm)
            {
                residual = x = (x + Normalise(Convolve(residual, block.ShortcutKernel), norm)).relu();
            }
        }

        return x.mean([2, 3]);

        static Tensor Convolve(Tensor input, Tensor? kernel) => kernel is null ? input : conv2d(input, kernel, null, [1, 1], [0, kernel.shape[3] / 2], [1, 1]);

        // With its channels last in memory, the next module's pooling and convolutions run faster.
        Tensor Normalise(Tensor input, Norm norm) =>
            batch_norm(input.ChannelsLast(), norm.Mean, norm.Variance, norm.Gain, norm.Bias, training, eps: NormEpsilon);
    }

    public override TrainedModel Export() => ExportPooled("inception-time", Write);

    private string Write(GraphBuilder graph, string x)
    {
        var residual = x;
        foreach (var block in blocks)
        {
            var narrow = Convolve(x, block.Bottleneck);
            var pooled = graph.Node("MaxPool", [x], ("kernel_shape", (int[])[1, 3]), ("pads", (int[])[0, 1, 0, 1]));
            var joined = graph.Node("Concat", [.. block.Kernels.Select(kernel => Convolve(narrow, kernel)), Convolve(pooled, block.AfterPool)], ("axis", 1));
            x = graph.Node("Relu", [Normalise(joined, block.Norm)]);
            if (block.ShortcutNorm is { } norm)
            {
                residual = x = graph.Node("Relu", [graph.Node("Add", [x, Normalise(Convolve(residual, block.ShortcutKernel), norm)])]);
            }
        }

        return x;

        string Convolve(string input, Tensor? kernel) =>
            kernel is null ? input : graph.Node("Conv", [input, graph.Constant(kernel)], ("pads", (long[])[0, kernel.shape[3] / 2, 0, kernel.shape[3] / 2]));

        string Normalise(string input, Norm norm) => graph.Node(
            "BatchNormalization", [input, graph.Constant(norm.Gain), graph.Constant(norm.Bias), graph.Constant(norm.Mean), graph.Constant(norm.Variance)], ("epsilon", (float)NormEpsilon));
    }

    private TorchSharp.Modules.Parameter AddKernel(int outputs, int inputs, int taps) => AddUniform(inputs * taps, outputs, inputs, 1, taps);

    private Norm AddNorm(int width) => new(AddWeight(ones(width)), AddWeight(zeros(width)), Own(zeros(width)), Own(ones(width)));

    private sealed record Norm(Tensor Gain, Tensor Bias, Tensor Mean, Tensor Variance);

    private sealed record Block(Tensor? Bottleneck, Tensor[] Kernels, Tensor AfterPool, Norm Norm, Tensor? ShortcutKernel, Norm? ShortcutNorm);
}
