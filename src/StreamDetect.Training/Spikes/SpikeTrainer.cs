using StreamDetect.Signal;
using static TorchSharp.torch;

namespace StreamDetect.Training.Spikes;

/// <summary>Wang's recipe: LSUV, a warm-up with cross-entropy, then SaSu on a growing number of negatives.</summary>
internal sealed class SpikeTrainer
{
    private const int WarmUpEpochs = 3;
    private const int LeastPositivesPerEpoch = 400;
    private const int ValidationNegatives = 500;

    private readonly SpikeSettings settings;
    private readonly Random random;
    private readonly Example[] positives;
    private readonly int negativeCount;
    private readonly NegativeSampler negatives;
    private readonly BagCutter cutter;
    private readonly Example[] validationExamples;

    /// <param name="validation">Other patients than those of <paramref name="training"/>. They choose the best epoch, and may be none when it is not kept.</param>
    public SpikeTrainer(SpikeSettings settings, IReadOnlyList<SpikeRecording> training, IReadOnlyList<SpikeRecording> validation)
    {
        this.settings = settings;
        random = new Random(settings.Seed);
        var (discharges, backgrounds) = (Example.Discharges(training), Example.Backgrounds(training));
        var (validationDischarges, validationBackgrounds) = (Example.Discharges(validation), Example.Backgrounds(validation));
        if (discharges.Length == 0 || backgrounds.Length == 0 || (settings.Keep == KeptWeights.Best && (validationDischarges.Length == 0 || validationBackgrounds.Length == 0)))
        {
            throw new StreamDetectException("The training and the validation patients each need marked discharges and background.");
        }

        // Few marks are each shown several times an epoch, varied anew each time.
        var copies = (LeastPositivesPerEpoch + discharges.Length - 1) / discharges.Length;
        positives = [.. Enumerable.Repeat(discharges, copies).SelectMany(copy => copy)];
        negativeCount = backgrounds.Length;
        negatives = new NegativeSampler(backgrounds, random);
        cutter = new BagCutter(settings.Shape.Steps, backgrounds, random);
        var drawn = validationBackgrounds.Length == 0 ? [] : new NegativeSampler(validationBackgrounds, random).DrawAtRandom(Math.Min(ValidationNegatives, validationBackgrounds.Length));
        validationExamples = [.. validationDischarges, .. drawn];
    }

    /// <summary>Leaves the network with the weights that the settings keep, and returns the last epoch in them.</summary>
    public int Train(ScNetwork network, Action<double> progress, CancellationToken cancellation)
    {
        using (NewDisposeScope())
        {
            network.ScaleToUnitVariance(BagScorer.Windows(random.GetItems(positives, 16).Concat(negatives.Draw(16)).Select(cutter.Plain)));
        }

        using var optimiser = optim.SGD(network.Weights.Values, settings.LearningRate, momentum: 0.9, weight_decay: 1e-4);
        for (var epoch = 1; epoch <= WarmUpEpochs; epoch++)
        {
            RunEpoch(network, optimiser, positives.Length, (logits, labels) => nn.functional.binary_cross_entropy_with_logits(logits, labels), cancellation);
        }

        var loss = SaSuLoss.For(positives.Length, negativeCount, settings.Beta);
        var mostNegatives = (int)Math.Min(Schedule.EffectiveNegatives(positives.Length, negativeCount), (long)settings.NegativeRatio * positives.Length);
        var best = (Score: -1.0, Epoch: 0, Weights: network.CopyWeights());
        for (var epoch = 1; epoch <= settings.Epochs; epoch++)
        {
            optimiser.ParamGroups.Single().LearningRate = Schedule.LearningRate(epoch, settings.Epochs, settings.LearningRate);
            RunEpoch(network, optimiser, Schedule.Negatives(epoch, positives.Length, mostNegatives), loss.Of, cancellation);
            var score = settings.Keep == KeptWeights.Best ? ValidationFBeta(network) : 0;
            var averaged = epoch - (settings.Epochs * 2 / 3);
            if (settings.Keep == KeptWeights.Average && averaged > 1)
            {
                best = (score, epoch, network.CopyWeights().ToDictionary(
                    pair => pair.Key, pair => best.Weights[pair.Key].Zip(pair.Value, (mean, value) => mean + ((value - mean) / averaged)).ToArray()));
            }
            else if (score >= best.Score)
            {
                best = (score, epoch, network.CopyWeights());
            }

            progress((double)epoch / settings.Epochs);
        }

        network.SetWeights(best.Weights);
        return best.Epoch;
    }

    private void RunEpoch(ScNetwork network, optim.Optimizer optimiser, int negativesToDraw, Func<Tensor, Tensor, Tensor> loss, CancellationToken cancellation)
    {
        Example[] examples = [.. positives, .. negatives.Draw(negativesToDraw)];
        random.Shuffle(examples);
        foreach (var batch in examples.Chunk(settings.BatchSize))
        {
            cancellation.ThrowIfCancellationRequested();
            using var scope = NewDisposeScope();
            var logits = BagScorer.LogitsWithGradient(network, [.. batch.Select(cutter.Varied)], settings.Dropout);
            optimiser.zero_grad();
            loss(logits, tensor(batch.Select(example => example.IsDischarge ? 1f : 0f).ToArray())).backward();
            if (!double.IsFinite(nn.utils.clip_grad_norm_(network.Weights.Values, max_norm: 1)))
            {
                throw new StreamDetectException("Training diverged. Try a lower --learning-rate.");
            }

            optimiser.step();
            foreach (var (example, logit) in batch.Zip(logits.data<float>().ToArray()).Where(pair => !pair.First.IsDischarge))
            {
                negatives.Remember(example, logit);
            }
        }
    }

    // At the epoch's own best threshold, since the shipped threshold is chosen afterwards too.
    private double ValidationFBeta(ScNetwork network)
    {
        var logits = BagScorer.Logits(network, validationExamples.Select(cutter.Plain));
        var weightedMarks = settings.Beta * settings.Beta * validationExamples.Count(example => example.IsDischarge);
        var (found, best) = (0, 0.0);
        foreach (var (rank, (example, _)) in validationExamples.Zip(logits).OrderByDescending(pair => pair.Second).Index())
        {
            found += example.IsDischarge ? 1 : 0;
            best = Math.Max(best, (1 + (settings.Beta * settings.Beta)) * found / (weightedMarks + rank + 1));
        }

        return best;
    }
}
