using System.Text.Json;
using StreamDetect.Training.Classifiers;
using StreamDetect.Training.Rocket;
using StreamDetect.Training.Torch;
using static TorchSharp.torch;

namespace StreamDetect.Training.Tests.Classifiers;

public sealed class PublishedCodeTests
{
    public PublishedCodeTests() => TorchRuntime.Start(threads: 1, seed: 1);

    [Fact]
    public void The_S4D_kernel_and_layer_match() => Assert.All(Outside.Oracle("zhang-s4d").Items("cases"), example =>
    {
        using var scope = NewDisposeScope();
        var layer = new S4dLayer(Read("logDt"), Read("logAReal"), Read("aImag"), Read("c"), Read("d"), Read("mixWeight").squeeze(2), Read("mixBias"));

        Close.Equal(Read("kernel").ToDoubles(), layer.Kernel(example.Int("length")).ToDoubles(), 1e-4);
        Close.Equal(Read("output").ToDoubles(), layer.Apply(Read("input")).ToDoubles(), 1e-4);

        Tensor Read(string name) => example.GetProperty(name) is { ValueKind: JsonValueKind.Object } shaped
            ? tensor(shaped.Floats("data"), Array.ConvertAll(shaped.Ints("shape"), size => (long)size))
            : tensor(example.Floats(name));
    });

    [Fact]
    public void APLoss_its_gradient_and_its_memory_match() => Assert.All(Outside.Oracle("zhang-aploss").Items("cases"), example =>
    {
        using var scope = NewDisposeScope();
        var apLoss = new ApLoss(example.Int("datasetSize"), example.Double("margin"), example.Double("gamma"));
        foreach (var step in example.Items("steps"))
        {
            var logits = tensor(step.Doubles("logits"), requires_grad: true);
            var loss = apLoss.Of(logits, Array.ConvertAll(step.Ints("labels"), label => label == 1), step.Ints("indices"));
            loss.backward();

            Assert.Equal(step.Double("loss"), loss.item<double>(), 1e-9);
            Close.Equal(step.Doubles("gradLogits"), logits.grad!.ToDoubles(), 1e-9);
            Close.Equal(step.Doubles("uAll"), apLoss.OutrankedByAll, 1e-9);
            Close.Equal(step.Doubles("uPos"), apLoss.OutrankedByPositives, 1e-9);
        }
    });
}
