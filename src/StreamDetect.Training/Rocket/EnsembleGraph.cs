using Onnx;
using StreamDetect.Detection;
using StreamDetect.Training.Onnx;

namespace StreamDetect.Training.Rocket;

/// <summary>An ensemble as a graph of standard operators, from [N, C, 1, T] to [N, 1].</summary>
internal static class EnsembleGraph
{
    public static ModelProto Export(RocketEnsemble ensemble)
    {
        var graph = new GraphBuilder("detach-minirocket");
        var eeg = graph.Input("eeg", "batch", ensemble.Channels, 1, ensemble.Length);
        var blocks = ensemble.Members.Index()
            .SelectMany(member => member.Item.Features.Zip(member.Item.Coefficients, (feature, coefficient) => (Member: member.Index, Feature: feature, Coefficient: coefficient)))
            .GroupBy(term => (term.Feature.Dilation, term.Feature.Padded))
            .ToArray();
        var features = graph.Node("Concat", [.. blocks.Select(block => Features(graph, eeg, ensemble, [.. block.Select(term => term.Feature)]))], ("axis", 1));

        var members = ensemble.Members.Count;
        float[] coefficients =
            [.. blocks.SelectMany(block => block).SelectMany(term => Enumerable.Range(0, members).Select(member => member == term.Member ? term.Coefficient : 0))];
        var intercepts = graph.Floats([.. ensemble.Members.Select(member => member.Intercept)]);
        var decisions = graph.Node("Gemm", [features, graph.Floats(coefficients, coefficients.Length / members, members), intercepts]);
        var weights = graph.Floats([.. ensemble.Members.Select(member => member.Weight)], members, 1);
        var score = ensemble.Output == EnsembleOutput.Vote
            ? graph.Node("MatMul", [Above(graph, decisions, graph.Floats([0])), weights])
            : graph.Node("Sigmoid", [graph.Node("MatMul", [decisions, weights])]);
        graph.Output("score", score, "batch", 1);
        return graph.ToModel();
    }

    /// <summary>The features of one dilation and padding. Without padding, the convolution gives just the positions that count.</summary>
    private static string Features(GraphBuilder graph, string eeg, RocketEnsemble ensemble, RocketFeature[] features)
    {
        var kernels = features.DistinctBy(KernelOf).ToArray();
        var rowOf = kernels.Index().ToDictionary(kernel => KernelOf(kernel.Item), kernel => (long)kernel.Index);
        float[] taps =
        [
            .. from kernel in kernels
               from channel in Enumerable.Range(0, ensemble.Channels)
               from tap in Enumerable.Range(0, RocketKernels.Taps)
               select kernel.Channels.Contains(channel) ? RocketKernels.Weight(kernel.Kernel, tap) : 0,
        ];
        var padding = features[0].Padded ? RocketKernels.Reach * features[0].Dilation : 0;
        int[] dilations = [1, features[0].Dilation], pads = [0, padding, 0, padding], timeAxes = [2, 3];
        var outputs = graph.Node("Conv", [eeg, graph.Floats(taps, kernels.Length, ensemble.Channels, 1, RocketKernels.Taps)], ("dilations", dilations), ("pads", pads));
        var rows = graph.Node("Gather", [outputs, graph.Int64s([.. features.Select(feature => rowOf[KernelOf(feature)])])], ("axis", 1));
        var biases = graph.Floats([.. features.Select(feature => feature.Bias)], 1, features.Length, 1, 1);
        return graph.Node("ReduceMean", [Above(graph, rows, biases)], ("axes", timeAxes), ("keepdims", 0));
    }

    private static (int, string) KernelOf(RocketFeature feature) => (feature.Kernel, string.Join(',', feature.Channels));

    private static string Above(GraphBuilder graph, string values, string limits) =>
        graph.Node("Cast", [graph.Node("Greater", [values, limits])], ("to", (int)TensorProto.Types.DataType.Float));
}
