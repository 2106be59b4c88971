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
    private const int Blocks = 7;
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

    private readonly Random random = new(0);

    public string Name => "network";

    public IEnumerable<Lap> Run(Peers peers)
    {
        using var scorer = new GraphScorer(Export(), Input, InferenceProvider.Cpu);

        // Each side is taken at its better batch size.
        var ours = ((int[])[1, 18]).Min(rows =>
        {
            float[] windows = Draw(rows * Channels * Samples, 2), scores = new float[rows];
            return CpuTime.MedianMs(() => scorer.Score(windows, rows, scores), rows);
        });
        return [new Lap($"A window through the width-{Width} network", ours, peers.Time("PyTorch", Peers.Fastest($"width {Width} "), "network"), 2.5)];
    }

    private byte[] Export()
    {
        var graph = new GraphBuilder("race");
        var x = Convolve(graph.Input("windows", "batch", Channels, 1, Samples), Channels, 1);
        for (var block = 0; block < Blocks; block++)
        {
            // ONNX Runtime folds a block's second norm into the convolution before it. The first follows a sum, and stays.
            var h = Convolve(NormAndRectify(x), Width, 1 << block);
            x = graph.Node("Add", [x, Convolve(NormAndRectify(h), Width, 1 << block)]);
        }

        var mean = graph.Node("Flatten", [graph.Node("GlobalAveragePool", [x])]);
        graph.Output("scores", graph.Node("Gemm", [mean, Weights(Width, Width, 1), Weights(Width, 1)]), "batch", 1);
        return graph.ToModel().ToByteArray();

        string Weights(int inputs, params long[] shape) => graph.Floats(Draw((int)shape.Aggregate((count, size) => count * size), 1 / MathF.Sqrt(inputs)), shape);

        string NearOne() => graph.Floats([.. Draw(Width, 0.2f).Select(offset => 1 + offset)]);

        string NormAndRectify(string input) => graph.Node("Relu", [graph.Node("BatchNormalization", [input, NearOne(), Weights(Width, Width), Weights(Width, Width), NearOne()])]);

        string Convolve(string input, int inputs, int dilation) => graph.Node(
            "Conv",
            [input, Weights(Taps * inputs, Width, inputs, 1, Taps), Weights(Taps * inputs, Width)],
            ("pads", (int[])[0, dilation, 0, dilation]),
            ("dilations", (int[])[1, dilation]));
    }

    private float[] Draw(int count, float reach) => [.. Enumerable.Range(0, count).Select(_ => reach * ((2 * random.NextSingle()) - 1))];
}
