using StreamDetect.Signal;
using StreamDetect.Training.Discharges;
using StreamDetect.Training.Evaluation;
using StreamDetect.Training.Spikes;
using StreamDetect.Training.Torch;
using static TorchSharp.torch;

namespace StreamDetect.Training.Classifiers;

/// <summary>AdamW, keeping the pass with the best average precision on the validation windows.</summary>
internal static class ClassifierTrainer
{
    private const double WeightDecay = 0.01;

    public static TrainedClassifier Train(
        ClassifierSettings settings,
        IReadOnlyList<DischargeWindow> training,
        IReadOnlyList<DischargeWindow> validation,
        int seed,
        Action<double>? progress = null,
        CancellationToken cancellation = default)
    {
        RequireBothClasses(training, "training");
        RequireBothClasses(validation, "validation");
        TorchRuntime.Start(settings.Threads, seed);
        var random = new Random(seed);
        var network = Create(settings, training, random);
        try
        {
            var (bestPrecision, bestState) = (double.NegativeInfinity, network.CopyState());
            foreach (var pass in Passes(network, settings, training, random, cancellation))
            {
                var scores = TrainedClassifier.Score(network, validation.Select(window => window.Samples));
                if (Array.Exists(scores, float.IsNaN))
                {
                    throw new StreamDetectException($"Training diverged in epoch {pass}. Try a lower --learning-rate.");
                }

                var precision = Ranking.AveragePrecision(scores, [.. validation.Select(window => window.IsPositive)]);
                (bestPrecision, bestState) = precision >= bestPrecision ? (precision, network.CopyState()) : (bestPrecision, bestState);
                progress?.Invoke((double)pass / settings.Epochs);
            }

            network.SetState(bestState);
            return new TrainedClassifier(network, validation);
        }
        catch
        {
            network.Dispose();
            throw;
        }
    }

    public static void RequireBothClasses(IReadOnlyList<DischargeWindow> windows, string use)
    {
        var positives = windows.Count(window => window.IsPositive);
        if (positives == 0 || positives == windows.Count)
        {
            throw new StreamDetectException(
                $"The {use} patients must have seconds with and without a marked discharge, and they have {positives} and {windows.Count - positives} windows of these. Add patients.");
        }
    }

    private static ClassifierNetwork Create(ClassifierSettings settings, IReadOnlyList<DischargeWindow> training, Random random)
    {
        using var scope = NewDisposeScope();
        return settings.Network switch
        {
            NetworkKind.Inception => new InceptionTime(settings.Width, settings.Blocks),
            NetworkKind.S4d => new S4dNetwork(settings.Width, settings.Blocks),
            NetworkKind.MiniRocket => RocketNetwork.Fit([.. training.Select(window => window.Samples)], settings.Features, random),
            _ => throw new ArgumentException($"{settings.Network} is no single-channel classifier.", nameof(settings)),
        };
    }

    // Gives each pass's number when it is done.
    private static IEnumerable<int> Passes(ClassifierNetwork network, ClassifierSettings settings, IReadOnlyList<DischargeWindow> training, Random random, CancellationToken cancellation)
    {
        var apLoss = new ApLoss(training.Count);
        using var optimizer = optim.AdamW(network.Weights.Select(weight => weight.Values), settings.LearningRate, weight_decay: 0);
        for (var pass = 1; pass <= settings.Epochs; pass++)
        {
            foreach (var batch in Batches(training, settings.BatchSize, random))
            {
                cancellation.ThrowIfCancellationRequested();
                using var scope = NewDisposeScope();
                var logits = network.Logits(Array.ConvertAll(batch, index => training[index].Samples), training: true);
                var labels = Array.ConvertAll(batch, index => training[index].IsPositive);
                optimizer.zero_grad();
                (settings.Loss == LossKind.ApLoss ? apLoss.Of(logits, labels, batch) : new CrossEntropyLoss().Of(logits, tensor(labels).to_type(ScalarType.Float32))).backward();
                Decay(network, settings.LearningRate * WeightDecay);
                optimizer.step();
            }

            yield return pass;
        }
    }

    // Done here, since S4D's time constants must not decay.
    private static void Decay(ClassifierNetwork network, double share)
    {
        using var frozen = no_grad();
        foreach (var (values, _) in network.Weights.Where(weight => weight.Decays))
        {
            values.mul_(1 - share);
        }
    }

    // Each class is dealt out evenly. APLoss needs a positive in every batch, so too few are dealt again.
    private static IEnumerable<int[]> Batches(IReadOnlyList<DischargeWindow> training, int size, Random random)
    {
        int[] order = [.. Enumerable.Range(0, training.Count)];
        random.Shuffle(order);
        var count = (training.Count + size - 1) / size;
        var positives = Array.FindAll(order, index => training[index].IsPositive);
        var deck = Enumerable.Range(0, Math.Max(count, positives.Length)).Select(card => positives[card % positives.Length]).Concat(order.Where(index => !training[index].IsPositive));
        return deck.Index().GroupBy(card => card.Index % count, card => card.Item).Select(batch => batch.ToArray());
    }
}
