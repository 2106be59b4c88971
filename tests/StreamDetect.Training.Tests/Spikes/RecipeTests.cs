using StreamDetect.Training.Spikes;
using StreamDetect.Training.Torch;
using static TorchSharp.torch;

namespace StreamDetect.Training.Tests.Spikes;

public sealed class RecipeTests
{
    [Theory]
    [InlineData("BCE", "BCE (also bBCE)", 9800)]
    [InlineData("bBCE", "BCE (also bBCE)", 200)]
    [InlineData("wBCE", "wBCE", 9800)]
    [InlineData("ewBCE", "ewBCE", 6247)]
    [InlineData("Focal", "Focal", 9800)]
    [InlineData("SF", "SF", 9800)]
    [InlineData("SaSu", "SaSu", 6247)]
    public void Each_loss_has_the_published_negatives_values_and_gradients(string name, string oracleName, int negativesUsed)
    {
        TorchRuntime.Start(threads: 1, seed: 1);
        var kind = Enum.Parse<LossKind>(name, ignoreCase: true);
        var oracle = Outside.Oracle("wang-losses");
        var cases = oracle.Items("cases").Where(item => item.Text("name") == oracleName).ToList();

        Assert.Equal(negativesUsed, Loss.CountNegatives(kind, 200, 9800));
        Assert.NotEmpty(cases);
        Assert.All(cases, item =>
        {
            using var scope = NewDisposeScope();
            var logits = tensor(oracle.Doubles("logits"), requires_grad: true);
            var loss = Loss.For(kind, 200, 9800, item.TryGetProperty("beta", out var beta) ? beta.GetDouble() : 1);
            if (kind == LossKind.SaSu && item.Double("gamma1") != 0.5)
            {
                loss = (SaSuLoss)loss with { PositiveGamma = item.Double("gamma1"), NegativeGamma = item.Double("gamma0") };
            }

            var value = loss.Of(logits, tensor(oracle.Doubles("labels")));
            value.backward();

            Assert.Equal(item.Double("loss"), value.item<double>(), 1e-9);
            Close.Equal(item.Doubles("gradLogits"), logits.grad!.data<double>(), 1e-9);
        });
    }

    [Fact]
    public void A_generator_that_skips_to_anothers_count_draws_the_same()
    {
        var (first, second) = (new CountingRandom(3), new CountingRandom(3));
        first.Shuffle(first.GetItems<int>([1, 2, 3, 4], 9));
        first.NextBytes(new byte[5]);
        _ = (first.Next(), first.Next(7), first.Next(int.MinValue, int.MaxValue), first.NextInt64(), first.NextSingle(), first.NextDouble());

        second.SkipTo(first.Draws);

        Assert.Equal(first.NextDouble(), second.NextDouble());
    }

    [Fact]
    public void Validation_figures_match_a_count_by_hand()
    {
        var scored = new Validation([3, 2, 1, -1, -1, -2], [true, false, true, true, false, false], Threshold: 0);

        Assert.Equal(4 / 6.0, scored.FBeta(1), 1e-12);
        Assert.Equal(4 / 15.0, scored.FBeta(1, negativeWeight: 10), 1e-12);
        Assert.Equal(6 / 8.0, (scored with { Threshold = null }).FBeta(1), 1e-12);
        Assert.Equal(0, (scored with { Threshold = 3 }).FBeta(1));
        Assert.Equal((1 + (2 / 3.0) + (3 / 5.0)) / 3, scored.AveragePrecision(), 1e-12);
    }

    [Theory]
    [InlineData("best", null, 9, 4)]
    [InlineData("best", 3, 5, 4)]
    [InlineData("best", 1, 3, 2)]
    [InlineData("last", null, 9, 9)]
    [InlineData("average", null, 9, 8)]
    public void A_run_stops_and_keeps_weights_as_its_settings_say(string keep, int? patience, int epochs, float kept)
    {
        double[] scoresFromWarmUp = [0.9, 0.1, 0.5, 0.4, 0.5, 0.2, 0.2, 0.2, 0.2, 0.2];
        var settings = new SpikeSettings { Epochs = 9, Keep = Enum.Parse<KeptWeights>(keep, ignoreCase: true), Patience = patience };
        var state = new RunState([], PackedWeights.Of([]), 0, null);

        do
        {
            var epoch = state.Curve.Count;
            state = EpochChoice.After(state, new EpochRecord(epoch, 0, 0, 0, 0, scoresFromWarmUp[epoch]), new() { ["weight"] = [epoch] }, settings);
        }
        while (!EpochChoice.IsOver(state.Curve, settings));

        Assert.Equal((epochs, kept), (state.Curve[^1].Epoch, state.Kept.Unpack()["weight"][0]));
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
