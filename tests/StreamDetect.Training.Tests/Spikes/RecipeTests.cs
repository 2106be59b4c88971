using StreamDetect.Training.Spikes;
using StreamDetect.Training.Torch;
using static TorchSharp.torch;

namespace StreamDetect.Training.Tests.Spikes;

public sealed class RecipeTests
{
    [Fact]
    public void SaSu_has_the_published_values_and_gradients()
    {
        TorchRuntime.Start(threads: 1, seed: 1);
        var oracle = Outside.Oracle("wang-losses");
        var cases = oracle.Items("cases").Where(item => item.Text("name") == "SaSu").ToList();
        Assert.NotEmpty(cases);
        Assert.All(cases, item =>
        {
            using var scope = NewDisposeScope();
            var logits = tensor(oracle.Doubles("logits"), requires_grad: true);
            var saSu = SaSuLoss.For(item.Int("n1"), item.Int("n0"), item.Double("beta"));
            var loss = (saSu with { PositiveGamma = item.Double("gamma1"), NegativeGamma = item.Double("gamma0") }).Of(logits, tensor(oracle.Doubles("labels")));
            loss.backward();

            Assert.Equal(item.Double("loss"), loss.item<double>(), 1e-9);
            Close.Equal(item.Doubles("gradLogits"), logits.grad!.data<double>(), 1e-9);
        });
    }

    [Fact]
    public void The_schedules_are_the_papers()
    {
        var oracle = Outside.Oracle("wang-losses");
        var (ramp, rates) = (oracle.GetProperty("negativesPerEpoch"), oracle.GetProperty("learningRate"));

        Assert.All(oracle.Items("effectiveNegatives"), item => Assert.Equal(item.Int("m"), Schedule.EffectiveNegatives(item.Int("n1"), item.Int("n0"))));
        Assert.Equal(ramp.Ints("fromEpoch1"), Enumerable.Range(1, 10).Select(epoch => Schedule.Negatives(epoch, ramp.Int("n1"), ramp.Int("m"))));
        Close.Equal(rates.Doubles("fromEpoch1"), Enumerable.Range(1, 100).Select(epoch => Schedule.LearningRate(epoch, 100, rates.Double("max"))), 1e-12);
    }
}
