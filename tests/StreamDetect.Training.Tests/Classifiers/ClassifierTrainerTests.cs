using StreamDetect.Detection;
using StreamDetect.Signal;
using StreamDetect.Training.Classifiers;
using StreamDetect.Training.Discharges;
using StreamDetect.Training.Spikes;

namespace StreamDetect.Training.Tests.Classifiers;

public sealed class ClassifierTrainerTests
{
    private static readonly ClassifierSettings Tiny = new() { Width = 4, Blocks = 1, Features = 84, Epochs = 3, BatchSize = 16, LearningRate = 0.03 };

    [Theory]
    [InlineData("inception", "bce", 6)]
    [InlineData("inception", "aploss", 1)]
    [InlineData("minirocket", "bce", 1)]
    [InlineData("minirocket", "aploss", 1)]
    [InlineData("s4d", "bce", 2)]
    [InlineData("s4d", "aploss", 1)]
    public void Each_network_learns_with_each_loss_and_its_graph_agrees_with_TorchSharp(string network, string loss, int blocks)
    {
        var settings = Tiny with { Network = Enum.Parse<NetworkKind>(network, ignoreCase: true), Loss = Enum.Parse<LossKind>(loss, ignoreCase: true), Blocks = blocks };
        using var classifier = Train(settings, Windows(1, 128));
        var test = Windows(3, 40);

        using var model = classifier.Export().Load(new ModelCard { Name = "test", Task = ModelTask.Spike, Input = DischargeWindows.Input, Spike = new() { Threshold = classifier.Threshold } });
        var scores = new float[test.Length];
        model.Score([.. test.SelectMany(window => window.Samples)], test.Length, scores);

        Close.Equal(classifier.Score(test), scores, 1e-4);
        Assert.InRange(classifier.Measure(test).F1, 0.8, 1);
    }

    [Fact]
    public void An_epoch_scores_as_its_highest_channel_even_if_that_is_not_taught()
    {
        using var classifier = Train(Tiny, Windows(1, 64));
        var channels = Windows(3, 4);

        var (scores, labels) = classifier.ScoreEpochs([channels[1] with { EpochChannels = [.. channels.Select(channel => channel.Samples)] }]);

        Assert.Equal([classifier.Score(channels).Max()], scores);
        Assert.Equal([false], labels);
        Assert.Equal([16, 16, 16, 16], classifier.Features(channels).Select(features => features.Length));
    }

    [Fact]
    public void APLoss_trains_with_fewer_positives_than_batches_and_none_is_refused()
    {
        DischargeWindow[] onePositive = [.. Windows(1, 64).Where(window => !window.IsPositive || window.Epoch == 0)];
        var settings = Tiny with { Network = NetworkKind.MiniRocket, Loss = LossKind.ApLoss };

        using var classifier = Train(settings, onePositive);

        Assert.InRange(classifier.Measure(Windows(3, 40)).Auroc, 0.8, 1);
        Assert.Contains("0 and 48", Assert.Throws<StreamDetectException>(() => Train(settings, onePositive[1..])).Message, StringComparison.Ordinal);
    }

    private static TrainedClassifier Train(ClassifierSettings settings, DischargeWindow[] training) =>
        ClassifierTrainer.Train(settings, training, Windows(2, 32), seed: 1, cancellation: TestContext.Current.CancellationToken);

    // Noise, with a peak in every fourth window.
    private static DischargeWindow[] Windows(int seed, int count)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(epoch =>
        {
            var (isPositive, middle) = (epoch % 4 == 0, random.Next(96, 160));
            float[] samples = [.. Enumerable.Range(0, DischargeWindows.Length).Select(at => random.NextSingle() + (isPositive ? 4 * MathF.Exp(-MathF.Pow((at - middle) / 6f, 2)) : 0))];
            ZScore.Apply(samples);
            return new DischargeWindow(samples, isPositive, isPositive ? EventTypes.Spike : EventTypes.Background, $"{seed}", "ward", epoch);
        })];
    }
}
