using System.Numerics.Tensors;
using Google.Protobuf;
using StreamDetect.Detection;
using StreamDetect.Signal;
using StreamDetect.Training.Onnx;

namespace StreamDetect.Benchmarks.Races;

/// <summary>The peers' network with random weights: a stem, 7 residual blocks of twice (batch norm, ReLU, convolution), a mean and a linear layer.</summary>
internal sealed class NetworkRace : IRace
{
    private const int Channels = 5;
    private const int Samples = 768;
    private const int Width = 32;
    private const int LastDilation = 64;
    private const int Stretches = Samples / LastDilation;
    private const int Taps = 3;

    private static readonly ModelInput Input = new()
    {
        Montage = "Fp1-F7, F7-T7, T7-P7, P7-O1, Fp1-F3",
        Channels = ChannelMode.Fixed,
        RateHz = Samples,
        Band = new Band(1, 50, 4, []),
        WindowSeconds = 1,
        HopSeconds = 1,
        Scaling = InputScaling.ZScore,
    };

    public string Name => "network";

    public IEnumerable<Lap> Run(Peers peers)
    {
        using var scorer = new GraphScorer(Export(foldsHead: true), Input, InferenceProvider.Cpu);
        using var unfolded = new GraphScorer(Export(foldsHead: false), Input, InferenceProvider.Cpu);
        if (Math.Abs(Probe(scorer) - Probe(unfolded)) > 1e-5)
        {
            throw new StreamDetectException("The folded network does not score as the plain one does.");
        }

        // Each side is taken at its better batch size.
        var ours = ((int[])[1, 18]).Min(rows =>
        {
            float[] windows = Draw(new Random(1), rows * Channels * Samples, 2), scores = new float[rows];
            return CpuTime.MedianMs(() => scorer.Score(windows, rows, scores), rows);
        });
        return [new Lap($"A window through the width-{Width} network", ours, peers.Time("PyTorch", Peers.Fastest($"width {Width} "), "network"), 2.5)];
    }

    private static float Probe(GraphScorer scorer)
    {
        var score = new float[1];
        scorer.Score(Draw(new Random(1), Channels * Samples, 2), 1, score);
        return score[0];
    }

    /// <param name="foldsHead">The last convolution, the mean and the linear layer are all linear, and so can be one small product.</param>
    private static byte[] Export(bool foldsHead)
    {
        var (graph, random) = (new GraphBuilder("race"), new Random(0));
        float[] head = Weights(Width, Width), lastKernel = Weights(Taps * Width, Width * Width * Taps), lastBias = Weights(Taps * Width, Width);
        var x = Convolve(graph.Input("windows", "batch", Channels, 1, Samples), Channels, 1);
        for (var dilation = 1; dilation < LastDilation; dilation *= 2)
        {
            x = graph.Node("Add", [x, Convolve(AllButLastLayer(x, dilation), Width, dilation)]);
        }

        var (h, bias) = (AllButLastLayer(x, LastDilation), graph.Floats(Weights(Width, 1)));
        if (foldsHead)
        {
            var stretches = graph.Node("AveragePool", [h], ("kernel_shape", (int[])[1, LastDilation]), ("strides", (int[])[1, LastDilation]));
            bias = Linear(stretches, Fold(head, lastKernel), graph.Node("Add", [bias, graph.Floats([TensorPrimitives.Dot(head, lastBias)])]));
        }
        else
        {
            x = graph.Node("Add", [x, Convolve(h, Width, LastDilation, lastKernel, lastBias)]);
        }

        graph.Output("scores", Linear(graph.Node("GlobalAveragePool", [x]), head, bias), "batch", 1);
        return graph.ToModel().ToByteArray();

        float[] Weights(int inputs, int count) => Draw(random, count, 1 / MathF.Sqrt(inputs));

        string Near(float middle) => graph.Floats([.. Draw(random, Width, 0.2f).Select(offset => middle + offset)]);

        string NormAndRectify(string input) => graph.Node("Relu", [graph.Node("BatchNormalization", [input, Near(1), Near(0), Near(0), Near(1)])]);

        // ONNX Runtime folds a block's second norm into the convolution before it. The first follows a sum, and stays.
        string AllButLastLayer(string input, int dilation) => NormAndRectify(Convolve(NormAndRectify(input), Width, dilation));

        string Linear(string input, float[] weights, string offset) => graph.Node("Gemm", [graph.Node("Flatten", [input]), graph.Floats(weights, weights.Length, 1), offset]);

        string Convolve(string input, int inputs, int dilation, float[]? kernel = null, float[]? offsets = null) => graph.Node(
            "Conv",
            [input, graph.Floats(kernel ?? Weights(Taps * inputs, Width * inputs * Taps), Width, inputs, 1, Taps), graph.Floats(offsets ?? Weights(Taps * inputs, Width))],
            ("pads", (int[])[0, dilation, 0, dilation]),
            ("dilations", (int[])[1, dilation]));
    }

    /// <summary>The weight of each input channel's mean over each stretch. The first tap never reads the last stretch, nor the last tap the first.</summary>
    private static float[] Fold(float[] head, float[] kernel) =>
    [
        .. from input in Enumerable.Range(0, Width)
           from stretch in Enumerable.Range(0, Stretches)
           select Enumerable.Range(0, Taps).Where(tap => stretch + 1 - tap is >= 0 and < Stretches)
               .Sum(tap => Enumerable.Range(0, Width).Sum(output => head[output] * kernel[(((output * Width) + input) * Taps) + tap])) / Stretches,
    ];

    private static float[] Draw(Random random, int count, float reach) => [.. Enumerable.Range(0, count).Select(_ => reach * ((2 * random.NextSingle()) - 1))];
}
