using Onnx;
using StreamDetect.Training.Onnx;
using StreamDetect.Training.Rhythm;

namespace StreamDetect.Training.Patients.Adapting;

/// <summary>The values inside a rhythm model that a patient's heads read, by name. Each is [N, C, size].</summary>
/// <param name="Features">Each channel's <see cref="RhythmFeatures"/>.</param>
/// <param name="Detector">The log-odds before the guard.</param>
/// <param name="Guarded">The log-odds that the general model scores by.</param>
internal sealed record GeneralValues(string Features, string Detector, string Guarded)
{
    /// <summary>Laid out as <see cref="RowReader"/> gives them.</summary>
    public string Rows(GraphBuilder graph, string logOdds) => graph.Node("Concat", [Features, Detector, logOdds], ("axis", 2));
}

/// <summary>A rhythm model's graph, kept whole, to which more can be joined.</summary>
internal sealed class GeneralGraph
{
    private const string Prefix = "patient/";

    private readonly ModelProto general;
    private readonly GeneralValues values;

    private GeneralGraph(ModelProto general, GeneralValues values) => (this.general, this.values) = (general, values);

    /// <summary>Without what an earlier adaptation joined to it. Null for any other kind of model.</summary>
    public static GeneralGraph? Of(ModelProto model)
    {
        var expected = new GraphBuilder("rhythm");
        var (features, _) = RhythmFeatures.Add(expected);
        var featureNodes = expected.ToModel().Graph.Node;
        NodeProto[] nodes = [.. model.Graph.Node.Where(node => !IsJoined(node.Name))];
        if (!nodes.Take(featureNodes.Count).SequenceEqual(featureNodes) || nodes is not [.., var last, { OpType: "Sigmoid" } sigmoid, { Name: "score" }, { Name: "next_memory" }])
        {
            return null;
        }

        var general = model.Clone();
        general.Graph.Node.Clear();
        general.Graph.Node.AddRange(nodes);
        general.Graph.Initializer.Clear();
        general.Graph.Initializer.AddRange(model.Graph.Initializer.Where(constant => !IsJoined(constant.Name)));
        return new(general, new(features, last.OpType == "Min" ? last.Input[0] : sigmoid.Input[0], sigmoid.Input[0]));
    }

    /// <summary>The same graph with another first output, of <paramref name="size"/> numbers for each channel.</summary>
    public ModelProto Join(int size, Func<GraphBuilder, GeneralValues, string> build)
    {
        var builder = new GraphBuilder("patient", Prefix);
        var result = build(builder, values);
        var (model, joined) = (general.Clone(), builder.ToModel().Graph);
        var scoreAt = model.Graph.Node.Count - 2;
        model.Graph.Node[scoreAt].Input[0] = result;
        foreach (var node in joined.Node)
        {
            model.Graph.Node.Insert(scoreAt++, node);
        }

        model.Graph.Initializer.AddRange(joined.Initializer);
        model.Graph.Output[0].Type.TensorType.Shape.Dim[^1].DimValue = size;
        return model;
    }

    private static bool IsJoined(string name) => name.StartsWith(Prefix, StringComparison.Ordinal);
}
