using System.Text.Json.Nodes;
using StreamDetect.Training.Torch;
using TorchSharp;

// libtorch has one random generator for the whole process.
[assembly: CollectionBehavior(CollectionBehavior.CollectionPerAssembly)]

namespace StreamDetect.Training.Tests.Torch;

public sealed class TorchRuntimeTests
{
    [Fact]
    public void The_trainer_collects_no_garbage_while_libtorch_runs()
    {
        var runtime = JsonNode.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "streamdetect-train.runtimeconfig.json")))!;

        Assert.False((bool?)runtime["runtimeOptions"]!["configProperties"]!["System.GC.Concurrent"]);
    }

    [Fact]
    public void Each_start_sets_the_seed()
    {
        Assert.Equal(Draw(seed: 1), Draw(seed: 1));
        Assert.NotEqual(Draw(seed: 1), Draw(seed: 2));
    }

    private static float[] Draw(int seed)
    {
        TorchRuntime.Start(threads: 1, seed);
        using var values = torch.randn(4);
        return [.. values.data<float>()];
    }
}
