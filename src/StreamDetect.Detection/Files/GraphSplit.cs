using Onnx;

namespace StreamDetect.Detection;

/// <summary>A graph with a memory, cut in two where the memory comes in.</summary>
/// <param name="Front">Takes the windows, and gives <paramref name="RowSize"/> numbers for each row.</param>
/// <param name="Back">Takes those in place of the windows, with the memory.</param>
internal sealed record GraphSplit(ModelProto Front, ModelProto Back, int RowSize)
{
    /// <summary>Null unless a single value joins the halves, declared with the shape of the windows but for its last size.</summary>
    public static GraphSplit? Of(ModelProto model)
    {
        var graph = model.Graph;
        if (graph.Input is not [var windows, var memory] || graph.Node.Any(node => node.Attribute.Any(attribute => attribute.G is not null)))
        {
            return null;
        }

        var candidates = graph.ValueInfo.Where(value => Sizes(value) is [.. var leading, { DimValue: > 0 }] && leading.SequenceEqual(Sizes(windows).SkipLast(1)));
        foreach (var joint in candidates.Reverse())
        {
            var frontNodes = NodesBehind(graph, [joint.Name], []);
            var backNodes = NodesBehind(graph, graph.Output.Select(output => output.Name), [joint.Name]);
            if (!frontNodes.Any(node => node.Input.Contains(memory.Name)) && !backNodes.Any(node => node.Input.Contains(windows.Name)))
            {
                return new(Part(model, frontNodes, [windows], [joint]), Part(model, backNodes, [joint, memory], graph.Output), (int)Sizes(joint)[^1].DimValue);
            }
        }

        return null;
    }

    private static TensorShapeProto.Types.Dimension[] Sizes(ValueInfoProto value) => [.. value.Type?.TensorType?.Shape?.Dim ?? []];

    /// <summary>The nodes, in order, that make the wanted values from the given ones and the graph's inputs.</summary>
    private static List<NodeProto> NodesBehind(GraphProto graph, IEnumerable<string> wanted, string[] given)
    {
        var (needed, nodes) = (wanted.ToHashSet(), new List<NodeProto>());
        foreach (var node in graph.Node.Reverse().Where(node => node.Output.Except(given).Any(needed.Contains)))
        {
            needed.UnionWith(node.Input);
            nodes.Add(node);
        }

        nodes.Reverse();
        return nodes;
    }

    private static ModelProto Part(ModelProto model, List<NodeProto> nodes, IEnumerable<ValueInfoProto> inputs, IEnumerable<ValueInfoProto> outputs)
    {
        var read = nodes.SelectMany(node => node.Input).ToHashSet();
        return new ModelProto
        {
            IrVersion = model.IrVersion,
            OpsetImport = { model.OpsetImport },
            Graph = new GraphProto
            {
                Name = model.Graph.Name,
                Node = { nodes },
                Input = { inputs },
                Output = { outputs },
                Initializer = { model.Graph.Initializer.Where(constant => read.Contains(constant.Name)) },
            },
        };
    }
}
