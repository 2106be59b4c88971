using StreamDetect.Training.Discharges;
using StreamDetect.Training.Onnx;
using StreamDetect.Training.Torch;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace StreamDetect.Training.Classifiers;

/// <summary>Residual S4D layers, each normalised over its channels.</summary>
internal sealed class S4dNetwork : ClassifierNetwork
{
    private const int Modes = 32;
    private const double DropoutRate = 0.1;

    private readonly Tensor inputWeight;
    private readonly Tensor inputBias;
    private readonly (S4dLayer Layer, Tensor Gain, Tensor Bias)[] blocks;

    public S4dNetwork(int width, int layers)
        : base(width)
    {
        (inputWeight, inputBias) = (AddUniform(1, width, 1, 1, 1), AddUniform(1, width));
        blocks = [.. Enumerable.Range(0, layers).Select(_ => (S4dLayer.AddTo(this, width, Modes), (Tensor)AddWeight(ones(width)), (Tensor)AddWeight(zeros(width))))];
    }

    public override Tensor Features(float[][] windows, bool training)
    {
        var x = (Stack(windows).squeeze(2) * inputWeight.reshape(-1, 1)) + inputBias.unsqueeze(1);
        foreach (var (layer, gain, bias) in blocks)
        {
            // As in S4's own code, dropout takes a channel out of the whole window.
            var sum = x + (layer.Apply(x) * dropout(ones(x.shape[0], x.shape[1], 1), DropoutRate, training));
            var centred = sum - sum.mean([1], keepdim: true);
            x = (centred * (centred.square().mean([1], keepdim: true) + NormEpsilon).rsqrt() * gain.unsqueeze(1)) + bias.unsqueeze(1);
        }

        return x.mean([2]);
    }

    public override TrainedModel Export() => ExportPooled("s4d", Write);

    private string Write(GraphBuilder graph, string windows)
    {
        var x = graph.Node("Conv", [windows, graph.Constant(inputWeight), graph.Constant(inputBias)]);
        foreach (var (layer, gain, bias) in blocks)
        {
            var channelsLast = graph.Node("Transpose", [graph.Node("Add", [x, layer.Write(graph, x, DischargeWindows.Length)])], ("perm", (int[])[0, 2, 3, 1]));
            var normalised = graph.Node("LayerNormalization", [channelsLast, graph.Constant(gain), graph.Constant(bias)], ("axis", -1), ("epsilon", (float)NormEpsilon));
            x = graph.Node("Transpose", [normalised], ("perm", (int[])[0, 3, 1, 2]));
        }

        return x;
    }
}
