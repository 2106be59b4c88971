using Onnx;
using StreamDetect.Training.Onnx;

namespace StreamDetect.Training.Spikes;

/// <summary>An SC network as an ONNX graph: windows [N, C, 1, T] in, probabilities [N, steps] out.</summary>
internal static class ScGraph
{
    private const string InputName = "windows";
    private const string OutputName = "scores";

    /// <param name="wholeWindow">Whether to use the published head, which has one step a window.</param>
    public static ModelProto Export(ScNetwork network, bool wholeWindow = false)
    {
        var shape = network.Shape;
        var values = network.CopyWeights();
        var graph = new GraphBuilder("sc");
        var x = graph.Input(InputName, "batch", shape.Channels, 1, shape.WindowSamples);
        x = shape.HasStem ? Convolve(x, "stem", shape.Stride, network.StemPadding, 1) : x;
        for (var block = 0; block < shape.Blocks; block++)
        {
            var h = x;
            foreach (var layer in (int[])[1, 2])
            {
                var norm = $"block{block}.norm{layer}";
                h = graph.Node("LayerNormalization", [h, Weight($"{norm}.gain"), Weight($"{norm}.bias")], ("axis", -1), ("epsilon", (float)ScNetwork.NormEpsilon));
                h = Convolve(graph.Node("Relu", [h]), $"block{block}.conv{layer}", 1, 1 << block, 1 << block);
            }

            x = graph.Node("Add", [block == 0 ? Convolve(x, "block0.shortcut", 1, 0, 1) : x, h]);
        }

        const int Reach = ScNetwork.PoolReachSteps;
        var pooled = wholeWindow
            ? graph.Node("GlobalMaxPool", [x])
            : graph.Node("MaxPool", [x], ("kernel_shape", (int[])[1, (2 * Reach) + 1]), ("pads", (int[])[0, Reach, 0, Reach]));
        var logits = graph.Node("Conv", [pooled, graph.Floats(values["head.weight"], 1, shape.Width, 1, 1), Weight("head.bias")]);
        graph.Output(OutputName, graph.Node("Sigmoid", [graph.Node("Flatten", [logits])]), "batch", wholeWindow ? 1 : shape.Steps);
        return graph.ToModel();

        string Weight(string name) => graph.Floats(values[name], network.Weights[name].shape);

        string Convolve(string input, string name, int stride, int padding, int dilation) => graph.Node(
            "Conv", [input, Weight(name)], ("strides", (int[])[1, stride]), ("pads", (int[])[0, padding, 0, padding]), ("dilations", (int[])[1, dilation]));
    }
}
