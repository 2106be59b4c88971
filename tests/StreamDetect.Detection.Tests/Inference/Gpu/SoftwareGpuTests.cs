using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Onnx;
using StreamDetect.Detection.Gpu;

namespace StreamDetect.Detection.Tests.Inference.Gpu;

/// <summary>Models on WebGPU, for real, on a software Vulkan device.</summary>
public sealed class SoftwareGpuTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public SoftwareGpuTests() => SoftwareGpu.Require();

    private delegate int SetEnv(string name, string value, int overwrite);

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Auto_sees_that_the_device_is_software()
    {
        Assert.Equal([GpuHardware.DeviceType.Software], GpuHardware.ListVulkanDevices());
        Assert.DoesNotContain(InferenceProvider.WebGpu, GpuHardware.Providers);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_shipped_model_runs_wholly_on_the_gpu_in_batches(int shipped)
    {
        using var model = AssertScoresAsOnCpu(ShippedModels.Paths[shipped]);

        Assert.Empty(model.Warnings);
        Assert.Equal(16, model.BestConcurrency);
    }

    [Fact]
    public void A_graph_with_a_fixed_batch_axis_runs_one_bed_at_a_time()
    {
        using var model = AssertScoresAsOnCpu(Write(graph => graph.Input[0].Type.TensorType.Shape.Dim[0].DimValue = 1));

        Assert.Contains("one bed at a time", Assert.Single(model.Warnings), StringComparison.Ordinal);
        Assert.Equal(1, model.BestConcurrency);
    }

    [Fact]
    public void A_graph_whose_rows_depend_on_each_other_never_joins_beds()
    {
        using var model = AssertScoresAsOnCpu(Write(graph => SoftwareGpu.Append(graph, ("ReduceMean", ["peak"], "all"), ("Div", ["peak", "all"], "share"), ("Sigmoid", ["share"], "out"))));

        Assert.Equal(1, model.BestConcurrency);
    }

    [Fact]
    public void A_graph_with_an_operator_that_the_gpu_lacks_runs_with_a_warning()
    {
        using var model = AssertScoresAsOnCpu(Write(graph => SoftwareGpu.Append(graph, ("Softsign", ["score"], "soft"), ("Shrink", ["soft"], "out"))));

        Assert.Contains("lacks some operators", Assert.Single(model.Warnings), StringComparison.Ordinal);
    }

    // Before any thread can read the environment, and in the copy that native code sees.
    [ModuleInitializer]
    internal static void ChooseDevice()
    {
        var setEnv = Marshal.GetDelegateForFunctionPointer<SetEnv>(NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), "setenv"));
        foreach (var (name, value) in SoftwareGpu.Variables)
        {
            setEnv(name, value, 1);
        }
    }

    private static DetectionModel AssertScoresAsOnCpu(string path)
    {
        using var cpu = DetectionModel.Load(path, InferenceProvider.Cpu);
        var gpu = DetectionModel.Load(path, InferenceProvider.WebGpu);
        Close.Equal(Score(cpu), Score(gpu), 1e-3);
        Assert.Equal((InferenceProvider.WebGpu, 2), (gpu.Provider, gpu.TakeGpuBatchCount()));
        return gpu;
    }

    // Twice, for the memory and for the reused tensors.
    private static List<double> Score(DetectionModel model)
    {
        const int Rows = 3;
        var (random, all, scores, memory) = (new Random(2), new List<double>(), new float[Rows * model.Steps], new float[Rows * model.MemorySize]);
        for (var window = 1; window <= 2; window++)
        {
            model.Score([.. Enumerable.Range(0, Rows * model.Card.Input.WindowSamples).Select(i => 30 * window * (MathF.Sin(i / 4f) + random.NextSingle()))], Rows, scores, memory);
            all.AddRange(scores.Concat(memory).Select(value => Math.Asinh(value)));
        }

        return all;
    }

    private string Write(Action<GraphProto> change)
    {
        var (model, card) = (SoftwareGpu.AmplitudeModel(change), ModelFile.ReadCard(ShippedModels.Paths[0]));
        ModelFile.Write(model, card, scratch.PathOf("own.onnx"));
        return scratch.PathOf("own.onnx");
    }
}
