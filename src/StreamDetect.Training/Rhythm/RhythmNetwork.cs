using StreamDetect.Training.Onnx;
using StreamDetect.Training.Torch;
using TorchSharp.Modules;
using static TorchSharp.torch;

namespace StreamDetect.Training.Rhythm;

/// <summary>
/// A few small networks side by side, each giving a channel's log-odds from its own features and from the mean over all channels.
/// Every tensor's first axis is the member, so one step trains them all.
/// </summary>
internal sealed class RhythmNetwork
{
    private const double Dropout = 0.2;

    private readonly Tensor mean;
    private readonly Tensor inverseScale;
    private readonly Parameter first;
    private readonly Parameter firstBias;
    private readonly Parameter own;
    private readonly Parameter shared;
    private readonly Parameter secondBias;
    private readonly Parameter head;
    private readonly Parameter headBias;

    /// <param name="members">Networks in the ensemble.</param>
    /// <param name="width">Units in each of the two layers.</param>
    /// <param name="mean">Subtracted from each feature.</param>
    /// <param name="inverseScale">Then multiplies it. Zero hides a feature.</param>
    public RhythmNetwork(int members, int width, Tensor mean, Tensor inverseScale)
    {
        (this.mean, this.inverseScale) = (mean, inverseScale);
        (first, firstBias) = (Weights(RhythmFeatures.Count, width, RhythmFeatures.Count), Weights(1, width, RhythmFeatures.Count));
        (own, shared, secondBias) = (Weights(width, width, 2 * width), Weights(width, width, 2 * width), Weights(1, width, 2 * width));
        (head, headBias) = (Weights(width, 1, width), Weights(1, 1, width));

        Parameter Weights(int rows, int columns, int inputs) => new(((rand(members, rows, columns) * 2) - 1) / Math.Sqrt(inputs));
    }

    public IEnumerable<Parameter> Parameters => [first, firstBias, own, shared, secondBias, head, headBias];

    /// <param name="features">[members, bags, channels, features].</param>
    /// <param name="noise">Added to the scaled features of each bag. Above 0 it also turns dropout on.</param>
    /// <returns>[members, bags, channels].</returns>
    public Tensor LogOdds(Tensor features, double noise = 0)
    {
        var (members, bags, channels) = (features.shape[0], features.shape[1], features.shape[2]);
        var scaled = (features - mean).mul_(inverseScale);
        scaled = noise > 0 ? scaled.add_(randn(members, bags, 1, RhythmFeatures.Count) * noise * inverseScale.sign()) : scaled;
        var hidden = (scaled.reshape(members, bags * channels, -1).bmm(first) + firstBias).relu().reshape(members, bags, channels, -1);
        hidden = noise > 0 ? hidden * nn.functional.dropout(ones(members, bags, 1, hidden.shape[3]), Dropout) : hidden;
        var context = (hidden.mean([2]).bmm(shared) + secondBias).unsqueeze(2);
        var mixed = (hidden.reshape(members, bags * channels, -1).bmm(own).reshape(hidden.shape) + context).relu();
        return (mixed.reshape(members, bags * channels, -1).bmm(head) + headBias).reshape(members, bags, channels);
    }

    /// <summary>Gives the members' mean log-odds. Inside, values are [N, members, C, width], and the scaling is folded into the first layer.</summary>
    public string AddTo(GraphBuilder graph, string features)
    {
        using var scope = NewDisposeScope();
        using var frozen = no_grad();
        var folded = first * inverseScale.unsqueeze(1);
        var hidden = graph.Node("Relu", [Dense(graph.Node("Unsqueeze", [features, graph.Int64s([1])]), folded, firstBias - mean.matmul(folded).unsqueeze(1))]);
        var context = Dense(graph.Node("ReduceMean", [hidden], ("axes", (int[])[2])), shared, secondBias);
        var mixed = graph.Node("Relu", [graph.Node("Add", [graph.Node("MatMul", [hidden, graph.Constant(own)]), context])]);
        return graph.Node("ReduceMean", [Dense(mixed, head, headBias)], ("axes", (int[])[1]), ("keepdims", 0));

        string Dense(string input, Tensor weights, Tensor bias) => graph.Node("Add", [graph.Node("MatMul", [input, graph.Constant(weights)]), graph.Constant(bias)]);
    }
}
