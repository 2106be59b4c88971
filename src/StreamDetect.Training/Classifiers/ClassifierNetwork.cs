using StreamDetect.Training.Discharges;
using StreamDetect.Training.Onnx;
using StreamDetect.Training.Torch;
using TorchSharp.Modules;
using static TorchSharp.torch;

namespace StreamDetect.Training.Classifiers;

/// <summary>A network that gives one logit for one channel's second. It ends in a linear layer, and owns its tensors.</summary>
internal abstract class ClassifierNetwork : IDisposable
{
    protected const double NormEpsilon = 1e-5;

    private readonly List<Tensor> state = [];
    private readonly List<(Parameter Values, bool Decays)> weights = [];
    private readonly Parameter headWeight;
    private readonly Parameter headBias;

    protected ClassifierNetwork(int features) => (headWeight, headBias) = (AddUniform(features, 1, features), AddWeight(zeros(1)));

    public IReadOnlyList<(Parameter Values, bool Decays)> Weights => weights;

    protected (float[] Weights, float Bias) Head => (headWeight.ToFloats(), headBias.item<float>());

    /// <summary>What the linear layer sees, [N, features].</summary>
    public abstract Tensor Features(float[][] windows, bool training);

    public abstract TrainedModel Export();

    public Tensor Logits(float[][] windows, bool training) => nn.functional.linear(Features(windows, training), headWeight, headBias).flatten();

    public float[][] CopyState() => [.. state.Select(TensorValues.ToFloats)];

    public void SetState(float[][] values)
    {
        using var scope = NewDisposeScope();
        using var frozen = no_grad();
        foreach (var (target, source) in state.Zip(values))
        {
            target.copy_(tensor(source, target.shape));
        }
    }

    public void Dispose() => state.ForEach(values => values.Dispose());

    public Parameter AddWeight(Tensor values, bool decays = true)
    {
        var weight = Own(nn.Parameter(values));
        weights.Add((weight, decays));
        return weight;
    }

    /// <summary>Starts as PyTorch starts a linear layer or a convolution.</summary>
    public Parameter AddUniform(int fanIn, params long[] shape) => AddWeight(((rand(shape) * 2) - 1) / Math.Sqrt(fanIn));

    /// <summary>[N, 1, 1, T], since 2-D convolutions run faster.</summary>
    protected static Tensor Stack(float[][] windows)
    {
        var samples = new float[windows.Length * DischargeWindows.Length];
        foreach (var (row, window) in windows.Index())
        {
            window.CopyTo(samples, row * DischargeWindows.Length);
        }

        return tensor(samples, [windows.Length, 1, 1, DischargeWindows.Length]);
    }

    protected T Own<T>(T values)
        where T : Tensor
    {
        values.DetachFromDisposeScope();
        state.Add(values);
        return values;
    }

    /// <summary>Puts the mean over time, the linear layer and a sigmoid after a body that gives [N, features, 1, T].</summary>
    protected TrainedModel ExportPooled(string name, Func<GraphBuilder, string, string> body)
    {
        using var scope = NewDisposeScope();
        var graph = new GraphBuilder(name);
        var pooled = graph.Node("Flatten", [graph.Node("GlobalAveragePool", [body(graph, graph.Input("windows", "batch", 1, 1, DischargeWindows.Length))])]);
        var logits = graph.Node("Gemm", [pooled, graph.Constant(headWeight), graph.Constant(headBias)], ("transB", 1));
        graph.Output("scores", graph.Node("Sigmoid", [logits]), "batch", 1);
        return new TrainedModel(graph.ToModel());
    }
}
