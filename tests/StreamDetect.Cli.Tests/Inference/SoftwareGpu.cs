using Onnx;

namespace StreamDetect.Tests.Support;

/// <summary>The software Vulkan device that Chromium ships, and graphs that are cheap enough for it.</summary>
internal static class SoftwareGpu
{
    private const string Driver = "/usr/lib/chromium/vk_swiftshader_icd.json";
    private const int Float = (int)TensorProto.Types.DataType.Float;

    public static Dictionary<string, string> Variables => new() { ["VK_ICD_FILENAMES"] = Driver, ["ORT_WEBGPU_EP_ALLOW_SOFTWARE_ADAPTER"] = "1" };

    public static void Require() => Outside.Require(File.Exists(Driver), "Debian's chromium and libvulkan1 are not installed");

    /// <summary>It fits the shipped seizure model's card. Its "score" passes one half where a channel's "peak" passes 100 microvolts.</summary>
    public static ModelProto AmplitudeModel(Action<GraphProto> change)
    {
        TensorShapeProto.Types.Dimension[] sizes = [new() { DimParam = "N" }, new() { DimParam = "C" }, new() { DimValue = 1 }, new() { DimValue = 1280 }];
        var graph = new GraphProto
        {
            Name = "amplitude",
            Input = { new ValueInfoProto { Name = "eeg", Type = new() { TensorType = new() { ElemType = Float, Shape = new() { Dim = { sizes } } } } } },
            Output = { new ValueInfoProto { Type = new() { TensorType = new() { ElemType = Float } } } },
        };
        Append(graph, ("ReduceMax", ["eeg"], "peak"), ("Add", ["peak", Constant(graph, 100)], "sum"), ("Div", ["peak", "sum"], "score"));
        graph.Node[0].Attribute.Add(new AttributeProto { Name = "axes", Type = AttributeProto.Types.AttributeType.Ints, Ints = { 3 } });
        change(graph);
        return new ModelProto { IrVersion = 8, OpsetImport = { new OperatorSetIdProto { Version = 17 } }, Graph = graph };
    }

    /// <summary>Past 200 microvolts, it divides a subnormal number by itself. A GPU flushes those to zero and gets NaN, where the CPU gets 1.</summary>
    public static ModelProto ModelThatFailsWhenLoud() => AmplitudeModel(graph => Append(
        graph,
        ("Sub", ["peak", Constant(graph, 200)], "over"),
        ("Sigmoid", ["over"], "loud"),
        ("Mul", ["loud", Constant(graph, -12)], "exponent"),
        ("Exp", ["exponent"], "small"),
        ("Mul", ["small", Constant(graph, 1e-35f)], "tiny"),
        ("Div", ["tiny", "tiny"], "one"),
        ("Mul", ["score", "one"], "out")));

    /// <summary>The last node gives the graph's scores.</summary>
    public static void Append(GraphProto graph, params (string Operator, string[] Inputs, string Output)[] nodes)
    {
        graph.Node.AddRange(nodes.Select(node => new NodeProto { OpType = node.Operator, Input = { node.Inputs }, Output = { node.Output } }));
        graph.Output[0].Name = nodes[^1].Output;
    }

    private static string Constant(GraphProto graph, float value)
    {
        graph.Initializer.Add(new TensorProto { Name = $"constant{graph.Initializer.Count}", DataType = Float, FloatData = { value } });
        return graph.Initializer[^1].Name;
    }
}
