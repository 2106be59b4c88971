using StreamDetect.Detection;
using StreamDetect.Training.Spikes;
using StreamDetect.Training.Torch;
using static TorchSharp.torch;

namespace StreamDetect.Training.Tests.Spikes;

public sealed class ScNetworkTests
{
    public ScNetworkTests() => TorchRuntime.Start(threads: 1, seed: 1);

    [Fact]
    public void Logits_loss_and_gradients_match_the_published_code()
    {
        var oracle = Outside.Oracle("wang-sc");
        using var scope = NewDisposeScope();
        using var network = new ScNetwork(ShapeOf(oracle.GetProperty("config")));
        network.SetWeights(oracle.GetProperty("weights").EnumerateObject().ToDictionary(weight => weight.Name, weight => weight.Value.Floats("data")));

        var logits = network.WindowLogits(tensor(oracle.GetProperty("input").Floats("data"), [4, 3, 1, 32]));
        var loss = new SaSuLoss(Offset: 0.1).Of(logits, tensor(oracle.Floats("labels")));
        loss.backward();

        Close.Equal(oracle.Floats("logits"), logits.data<float>(), 1e-4);
        Assert.Equal(oracle.Double("loss"), loss.item<float>(), 1e-4);
        Assert.All(
            oracle.GetProperty("gradients").EnumerateObject(),
            gradient => Close.Equal(gradient.Value.Floats("data"), network.Weights[gradient.Name].grad!.data<float>(), 1e-4));
    }

    [Fact]
    public void Each_size_has_the_published_number_of_parameters() => Assert.All(Outside.Oracle("wang-sc").Items("sizes"), size =>
    {
        using var network = new ScNetwork(ShapeOf(size));
        Assert.Equal(size.Int("parameters"), network.Weights.Values.Sum(weight => weight.numel()));
    });

    [Fact]
    public void Lsuv_gives_logits_of_unit_variance_whatever_the_input_scale()
    {
        using var scope = NewDisposeScope();
        using var network = new ScNetwork(new ScShape(Channels: 1, WindowSamples: 256, Width: 8, Blocks: 3, Stride: 4));
        var windows = randn(16, 1, 1, 256) * 500;

        network.ScaleToUnitVariance(windows);

        Assert.Equal(1, network.StepLogits(windows).std().item<float>(), 0.01);
    }

    [Theory]
    [InlineData(1, 16, false)]
    [InlineData(1, 1, false)]
    [InlineData(5, 1, true)]
    [InlineData(5, 4, true)]
    public void The_onnx_graph_agrees_with_TorchSharp(int channels, int stride, bool wholeWindow)
    {
        using var scope = NewDisposeScope();
        using var network = new ScNetwork(new ScShape(channels, WindowSamples: 768, Width: 16, Blocks: 4, stride));
        var random = new Random(1);
        network.SetWeights(network.CopyWeights().ToDictionary(
            weight => weight.Key, weight => weight.Value.Select(value => value + (0.2f * (random.NextSingle() - 0.5f))).ToArray()));
        var windows = randn(3, channels, 1, 768);
        network.ScaleToUnitVariance(windows);

        using var scratch = new ScratchFolder();
        var input = channels == 1 ? SpikeSettings.Input : SpikeSettings.Input with { Channels = ChannelMode.Fixed, Montage = "LA1-LA2 LA2-LA3 LA3-LA4 LA4-LA5 LA5-LA6" };
        var card = new ModelCard { Name = "test", Task = ModelTask.Spike, Input = input, Spike = SpikeSettings.Rule(0.5) };
        ModelFile.Write(ScGraph.Export(network, wholeWindow), card, scratch.PathOf("model.onnx"));
        using var model = DetectionModel.Load(scratch.PathOf("model.onnx"), InferenceProvider.Cpu);
        var scores = new float[3 * model.Steps];
        model.Score([.. windows.data<float>()], rows: 3, scores);

        var logits = wholeWindow ? network.WindowLogits(windows) : network.StepLogits(windows);
        Close.Equal(logits.sigmoid().data<float>(), scores, 1e-4);
    }

    private static ScShape ShapeOf(System.Text.Json.JsonElement size) =>
        new(size.Int("channels"), size.Int("length"), size.Int("width"), size.Int("blocks"));
}
