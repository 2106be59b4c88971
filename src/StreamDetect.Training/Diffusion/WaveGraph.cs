using Onnx;
using StreamDetect.Training.Onnx;
using StreamDetect.Training.Torch;
using static TorchSharp.torch;

namespace StreamDetect.Training.Diffusion;

/// <summary>EEGWave as an ONNX graph: noisy windows [N, 1, 1, T] and their steps [N, 1] in, the estimated noise out.</summary>
internal static class WaveGraph
{
    public const string NoisyName = "noisy";
    public const string StepsName = "steps";
    public const string NoiseName = "noise";

    public static ModelProto Export(WaveNetwork network, int windowSamples)
    {
        using var scope = NewDisposeScope();
        var shape = network.Shape;
        var graph = new GraphBuilder("eegwave");
        var x = Silu(Convolve(graph.Input(NoisyName, "batch", 1, 1, windowSamples), "input"));
        var angles = graph.Node("Mul", [graph.Input(StepsName, "batch", 1), graph.Floats(WaveNetwork.StepRates)]);
        var code = Silu(Dense(Silu(Dense(graph.Node("Concat", [graph.Node("Sin", [angles]), graph.Node("Cos", [angles])], ("axis", 1)), "step1")), "step2"));
        var skips = new List<string>();
        for (var block = 0; block < shape.Blocks; block++)
        {
            var (conv, mix, dilation) = ($"block{block}.conv", $"block{block}.mix", shape.Dilation(block));
            var h = graph.Node("Add", [x, graph.Node("Unsqueeze", [Dense(code, $"block{block}.step"), graph.Int64s([2, 3])])]);
            h = graph.Node("Mul", [graph.Node("Sigmoid", [Convolve(h, conv, dilation, half: 0)]), graph.Node("Tanh", [Convolve(h, conv, dilation, half: 1)])]);
            skips.Add(Convolve(h, mix, half: 0));
            x = block + 1 < shape.Blocks ? Scale(graph.Node("Add", [x, Convolve(h, mix, half: 1)]), Math.Sqrt(0.5)) : x;
        }

        var head = graph.Node("Relu", [Convolve(Scale(graph.Node("Sum", [.. skips]), 1 / Math.Sqrt(shape.Blocks)), "head1")]);
        graph.Output(NoiseName, Convolve(head, "head2"), "batch", 1, 1, windowSamples);
        return graph.ToModel();

        string Silu(string input) => graph.Node("Mul", [input, graph.Node("Sigmoid", [input])]);

        string Scale(string input, double factor) => graph.Node("Mul", [input, graph.Floats([(float)factor])]);

        string Dense(string input, string name) => graph.Node("Gemm", [input, Weight($"{name}.weight"), Weight($"{name}.bias")], ("transB", 1));

        // Each half of a layer's outputs gets its own convolution, which the runtime fuses with what follows.
        string Convolve(string input, string name, int dilation = 1, int? half = null)
        {
            var padding = (int)network.Weights[$"{name}.weight"].shape[3] / 2 * dilation;
            return graph.Node(
                "Conv", [input, Weight($"{name}.weight", half), Weight($"{name}.bias", half)], ("pads", (int[])[0, padding, 0, padding]), ("dilations", (int[])[1, dilation]));
        }

        string Weight(string name, int? half = null) => graph.Constant(half is { } index ? network.Weights[name].chunk(2)[index] : network.Weights[name]);
    }
}
