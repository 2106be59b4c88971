using StreamDetect.Training.Onnx;
using StreamDetect.Training.Torch;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace StreamDetect.Training.Classifiers;

/// <summary>The diagonal state-space layer of Gu and others, "On the Parameterization and Initialization of Diagonal State Space Models".</summary>
/// <param name="LogDt">[width].</param>
/// <param name="LogAReal">[width, modes].</param>
/// <param name="AImaginary">[width, modes].</param>
/// <param name="C">[width, modes, 2]: real and imaginary.</param>
/// <param name="D">[width].</param>
/// <param name="MixWeight">[2 width, width].</param>
/// <param name="MixBias">[2 width].</param>
internal sealed record S4dLayer(Tensor LogDt, Tensor LogAReal, Tensor AImaginary, Tensor C, Tensor D, Tensor MixWeight, Tensor MixBias)
{
    public static S4dLayer AddTo(ClassifierNetwork network, int width, int modes) => new(
        network.AddWeight((rand(width) * Math.Log(0.1 / 0.001)) + Math.Log(0.001), decays: false),
        network.AddWeight(ones(width, modes) * Math.Log(0.5), decays: false),
        network.AddWeight(ones(width, modes) * arange(modes) * Math.PI, decays: false),
        network.AddWeight(randn(width, modes, 2) * Math.Sqrt(0.5)),
        network.AddWeight(randn(width)),
        network.AddUniform(width, 2 * width, width),
        network.AddUniform(width, 2 * width));

    /// <summary>The impulse response, [width, length].</summary>
    public Tensor Kernel(long length)
    {
        var a = complex(-LogAReal.exp(), AImaginary);
        var step = a * LogDt.exp().unsqueeze(1);
        var gain = view_as_complex(C) * (step.exp() - 1) / a;

        // Real sines and cosines are several times faster than a complex exponential.
        var time = arange(length, ScalarType.Float32);
        var phase = (step.imag.unsqueeze(2) * time) + gain.angle().unsqueeze(2);
        return 2 * (gain.abs().unsqueeze(2) * (step.real.unsqueeze(2) * time).exp() * phase.cos()).sum(1);
    }

    /// <summary>From [N, width, T] to the same.</summary>
    public Tensor Apply(Tensor input)
    {
        var length = input.shape[2];
        var convolved = fft.irfft(fft.rfft(input, 2 * length) * fft.rfft(Kernel(length), 2 * length), 2 * length).narrow(2, 0, length);
        return glu(MixWeight.matmul(gelu(convolved + (input * D.unsqueeze(1)))) + MixBias.unsqueeze(1), 1);
    }

    /// <summary>The same on [N, width, 1, T]. The kernel, with D added to its first tap, is a causal depthwise convolution.</summary>
    public string Write(GraphBuilder graph, string input, int length)
    {
        var width = D.shape[0];
        var taps = (Kernel(length) + pad(D.unsqueeze(1), [0, length - 1])).flip(1).reshape(width, 1, 1, length);
        var y = graph.Node("Conv", [input, graph.Constant(taps)], ("group", width), ("pads", (int[])[0, length - 1, 0, 0]));
        var twiceShare = graph.Node("Add", [graph.Node("Erf", [graph.Node("Mul", [y, graph.Floats([MathF.Sqrt(0.5f)])])]), graph.Floats([1])]);
        var activated = graph.Node("Mul", [graph.Node("Mul", [y, twiceShare]), graph.Floats([0.5f])]);
        return graph.Node("Mul", [Mix(0), graph.Node("Sigmoid", [Mix(width)])]);

        string Mix(long first) => graph.Node(
            "Conv",
            [activated, graph.Constant(MixWeight.narrow(0, first, width).reshape(width, width, 1, 1)), graph.Constant(MixBias.narrow(0, first, width))]);
    }
}
