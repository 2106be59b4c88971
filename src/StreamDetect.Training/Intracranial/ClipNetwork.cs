using Onnx;
using StreamDetect.Training.Onnx;
using StreamDetect.Training.Torch;
using TorchSharp.Modules;
using static TorchSharp.torch;

namespace StreamDetect.Training.Intracranial;

/// <summary>Takes a clip as an image of channels x samples: three stages of convolution, ReLU and pooling, a dense layer, and the three classes.</summary>
internal sealed class ClipNetwork : IDisposable
{
    private const int Stages = 3;
    private const int Classes = 3;
    private const int ScoringBatch = 32;
    private const double Dropout = 0.1;

    private readonly CnnSettings settings;
    private readonly int channels;
    private readonly int samples;
    private readonly float gain;
    private readonly Conv2d[] stages;
    private readonly Linear dense;
    private readonly Linear head;

    /// <param name="deviation">Divides the input, once each channel has lost its mean.</param>
    public ClipNetwork(CnnSettings settings, int channels, int samples, double deviation)
    {
        (this.settings, this.channels, this.samples, gain) = (settings, channels, samples, (float)(1 / deviation));
        stages =
        [
            .. Enumerable.Range(0, Stages).Select(stage => nn.Conv2d(
                stage == 0 ? 1 : settings.Filters << (stage - 1), settings.Filters << stage, (settings.KernelChannels, settings.KernelSamples), device: TorchRuntime.Device)),
        ];
        dense = nn.Linear((settings.Filters << (Stages - 1)) * Pooled(channels) * (settings.AveragesOverTime ? 1 : Pooled(samples)), settings.DenseWidth, device: TorchRuntime.Device);
        head = nn.Linear(settings.DenseWidth, Classes, device: TorchRuntime.Device);

        static long Pooled(int size) => ((size - 1) >> Stages) + 1;
    }

    public IEnumerable<Parameter> Parameters => Layers.SelectMany(layer => layer.parameters());

    private nn.Module[] Layers => [.. stages, dense, head];

    // Sizes are kept, and an even kernel has its extra zero at the end.
    private (int Top, int Left, int Bottom, int Right) Padding =>
        ((settings.KernelChannels - 1) / 2, (settings.KernelSamples - 1) / 2, settings.KernelChannels / 2, settings.KernelSamples / 2);

    public Tensor Logits(IReadOnlyList<Clip> clips, bool isTraining)
    {
        var x = stack([.. clips.Select(clip => tensor(clip.Samples, [1, channels, samples]))]).to(TorchRuntime.Device);
        x = (x - x.mean([3], keepdim: true)) * gain;
        foreach (var stage in stages)
        {
            // Channels last is the faster layout. ReLU after the pooling is the same as before it, at a quarter of the work.
            var padded = nn.functional.pad(x, [Padding.Left, Padding.Right, Padding.Top, Padding.Bottom]).ChannelsLast();
            x = nn.functional.max_pool2d(stage.forward(padded), [2L, 2], [2L, 2], ceil_mode: true).relu();
        }

        x = (settings.AveragesOverTime ? x.mean([3]) : x).flatten(1);
        return head.forward(dense.forward(nn.functional.dropout(x, Dropout, isTraining)).relu());
    }

    public ClipScore[] Score(IEnumerable<Clip> clips) => [.. clips.Chunk(ScoringBatch).SelectMany(ScoreBatch)];

    /// <summary>Windows [N, C, 1, T] in, and p(early) + p(later) out.</summary>
    public ModelProto Export()
    {
        using var scope = NewDisposeScope();
        var graph = new GraphBuilder("patient-cnn");
        var x = graph.Node("Reshape", [graph.Input("windows", "batch", channels, 1, samples), graph.Int64s([-1, 1, channels, samples])]);
        x = graph.Node("Mul", [graph.Node("Sub", [x, MeanOverTime(x)]), graph.Floats([gain])]);
        foreach (var stage in stages)
        {
            x = graph.Node("Conv", [x, graph.Constant(stage.weight!), graph.Constant(stage.bias!)], ("pads", (int[])[Padding.Top, Padding.Left, Padding.Bottom, Padding.Right]));
            x = graph.Node("MaxPool", [graph.Node("Relu", [x])], ("kernel_shape", (int[])[2, 2]), ("strides", (int[])[2, 2]), ("auto_pad", "SAME_UPPER"));
        }

        x = graph.Node("Flatten", [settings.AveragesOverTime ? MeanOverTime(x) : x]);
        var shares = graph.Node("Softmax", [Dense(graph.Node("Relu", [Dense(x, dense)]), head)]);

        // Rounding could take the sum of two shares past 1.
        var score = graph.Node("Min", [graph.Node("MatMul", [shares, graph.Floats([0, 1, 1], Classes, 1)]), graph.Floats([1])]);
        graph.Output("scores", score, "batch", 1);
        return graph.ToModel();

        string MeanOverTime(string value) => graph.Node("ReduceMean", [value], ("axes", (int[])[3]));

        string Dense(string value, Linear layer) => graph.Node("Gemm", [value, graph.Constant(layer.weight!), graph.Constant(layer.bias!)], ("transB", 1));
    }

    public void Dispose() => Array.ForEach(Layers, layer => layer.Dispose());

    private ClipScore[] ScoreBatch(Clip[] clips)
    {
        using var scope = NewDisposeScope();
        using var frozen = no_grad();
        var shares = Logits(clips, isTraining: false).softmax(1).ToFloats().Chunk(Classes);
        return [.. clips.Zip(shares, (clip, share) => new ClipScore(clip.Class, Math.Min(1, share[(int)ClipClass.Early] + share[(int)ClipClass.Later]), share[(int)ClipClass.Early]))];
    }
}
