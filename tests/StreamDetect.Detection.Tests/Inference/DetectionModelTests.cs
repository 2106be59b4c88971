using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Google.Protobuf;
using Onnx;
using StreamDetect.Signal;

namespace StreamDetect.Detection.Tests;

public sealed class DetectionModelTests : IDisposable
{
    private readonly ScratchFolder scratch = new();
    private readonly string shipped = ShippedModels.Paths[0];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_shipped_models_are_small_and_say_where_they_came_from() => Assert.All(ShippedModels.Paths, path =>
    {
        using var model = DetectionModel.Load(path);

        Assert.InRange(new FileInfo(path).Length, 1, 5_000_000);
        Assert.Equal(Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(path))), model.Sha256);
        Assert.NotEqual(InferenceProvider.Auto, model.Provider);
        Assert.NotEmpty(model.Card.TrainingData);
        Assert.NotEmpty(model.Card.Results);
        Assert.NotEmpty(model.Card.Limits);
    });

    [Fact]
    public void Native_code_sees_that_telemetry_is_off()
    {
        using var model = DetectionModel.Load(shipped);

        Assert.Equal("1", Marshal.PtrToStringUTF8(getenv("ORT_DISABLE_TELEMETRY\0"u8.ToArray())));
    }

    [Fact]
    public void Cuda_asked_for_by_name_is_an_error_where_it_cannot_load()
    {
        Assert.SkipWhen(File.Exists("/dev/nvidiactl"), "This machine has an NVIDIA GPU.");

        AssertRefused(shipped, "cuda provider", InferenceProvider.Cuda);
    }

    [Fact]
    public void A_file_that_is_missing_cut_short_or_no_model_is_refused()
    {
        File.WriteAllBytes(scratch.PathOf("cut.onnx"), File.ReadAllBytes(shipped)[..5000]);

        AssertRefused(scratch.PathOf("absent.onnx"), "no such model file");
        AssertRefused(scratch.PathOf("cut.onnx"), "cut short");
        AssertRefused(scratch.Write("empty.onnx", ""), "not an ONNX model");
        AssertRefused(scratch.Write("text.onnx", "onset\tduration\n"), "not an ONNX model");
    }

    [Fact]
    public void A_model_without_a_card_is_refused()
    {
        File.WriteAllBytes(scratch.PathOf("bare.onnx"), BareGraph().ToByteArray());

        AssertRefused(scratch.PathOf("bare.onnx"), "no card");
    }

    [Fact]
    public void A_card_that_does_not_describe_the_graph_is_refused()
    {
        var card = ModelFile.ReadCard(shipped);
        ModelFile.Write(BareGraph(), card with { Input = card.Input with { WindowSeconds = 5 } }, scratch.PathOf("short.onnx"));

        AssertRefused(scratch.PathOf("short.onnx"), "[N, C, 1, 640]");
    }

    [Fact]
    public void A_kernel_that_disagrees_with_its_graph_is_refused()
    {
        var undecided = new RocketEnsemble(1, 1280, [new RocketMember([new RocketFeature(1, 0, [0], true, 0)], [0], 0, 1)], EnsembleOutput.Logistic);
        ModelFile.Write(BareGraph(), ModelFile.ReadCard(shipped), scratch.PathOf("odd.onnx"), undecided);

        AssertRefused(scratch.PathOf("odd.onnx"), "does not score as its graph does");
    }

    [Fact]
    public void A_graph_whose_output_is_no_score_is_refused()
    {
        var model = BareGraph();
        var output = model.Graph.Output[0];
        model.Graph.Node.Add(new NodeProto { OpType = "Neg", Input = { output.Name }, Output = { "negative" } });
        model.Graph.Node.Add(new NodeProto { OpType = "Sqrt", Input = { "negative" }, Output = { "not_a_number" } });
        output.Name = "not_a_number";
        ModelFile.Write(model, ModelFile.ReadCard(shipped), scratch.PathOf("nan.onnx"));

        AssertRefused(scratch.PathOf("nan.onnx"), "must be 0 to 1");
    }

    [DllImport("libc")]
    private static extern nint getenv(byte[] name);

    private static void AssertRefused(string path, string mention, InferenceProvider provider = InferenceProvider.Cpu)
    {
        var message = Assert.Throws<StreamDetectException>(() => DetectionModel.Load(path, provider)).Message;

        Assert.StartsWith(path, message, StringComparison.Ordinal);
        Assert.Contains(mention, message, StringComparison.Ordinal);
        Assert.DoesNotContain('\n', message);
    }

    private ModelProto BareGraph()
    {
        var model = ModelProto.Parser.ParseFrom(File.ReadAllBytes(shipped));
        model.MetadataProps.Clear();
        return model;
    }
}
