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
        using var scorer = new GraphScorer(Export(), Input);

        // Each side is taken at its better batch size.
        var ours = ((int[])[1, 18]).Min(rows =>
        {
            float[] windows = Draw(new Random(1), rows * Channels * Samples, 2), scores = new float[rows];
            return CpuTime.MedianMs(() => scorer.Score(windows, rows, scores), rows);
        });
        return [new Lap($"A window through the width-{Width} network", ours, peers.Time("PyTorch", Peers.Fastest($"width {Width} "), "network"), 2.5)];
    }

    private static byte[] Export()
    {
        var (graph, random) = (new GraphBuilder("race"), new Random(0));
        var x = Convolve(graph.Input("windows", "batch", Channels, 1, Samples), Channels, 1);
        for (var dilation = 1; dilation <= LastDilation; dilation *= 2)
        {
            x = graph.Node("Add", [x, Layer(Layer(x, dilation), dilation)]);
        }

        var means = graph.Node("Flatten", [graph.Node("GlobalAveragePool", [x])]);
        graph.Output("scores", graph.Node("Gemm", [means, graph.Floats(Weights(Width, Width), Width, 1), graph.Floats(Weights(Width, 1))]), "batch", 1);
        return graph.ToModel().ToByteArray();

        float[] Weights(int inputs, int count) => Draw(random, count, 1 / MathF.Sqrt(inputs));

        string Near(float middle) => graph.Floats([.. Draw(random, Width, 0.2f).Select(offset => middle + offset)]);

        string Layer(string input, int dilation) =>
            Convolve(graph.Node("Relu", [graph.Node("BatchNormalization", [input, Near(1), Near(0), Near(0), Near(1)])]), Width, dilation);

        string Convolve(string input, int inputs, int dilation) => graph.Node(
            "Conv",
            [input, graph.Floats(Weights(Taps * inputs, Width * inputs * Taps), Width, inputs, 1, Taps), graph.Floats(Weights(Taps * inputs, Width))],
            ("pads", (int[])[0, dilation, 0, dilation]),
            ("dilations", (int[])[1, dilation]));
    }

    private static float[] Draw(Random random, int count, float reach) => [.. Enumerable.Range(0, count).Select(_ => reach * ((2 * random.NextSingle()) - 1))];
}
