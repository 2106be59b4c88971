using StreamDetect.Signal;
using TorchSharp.Modules;
using static TorchSharp.torch;

namespace StreamDetect.Training.Spikes;

/// <summary>Wang's recipe: LSUV, then SGD at a falling rate. SaSu alone starts with cross-entropy, and then ramps its negatives up.</summary>
/// <param name="random">The one that the set draws from too.</param>
internal sealed class EpochLoop(SpikeSettings settings, ITrainingSet set, CountingRandom random)
{
    private const int WarmUpEpochs = 3;
    private const int LsuvExamplesOfEachKind = 16;

    // A batch goes through in slices of this many activations a layer. Whole, the paper's would take about 9 GB.
    private const int SliceActivations = 1 << 22;

    private readonly Pick[] positives = [.. Enumerable.Range(0, set.Positives).Select(index => new Pick(index, IsDischarge: true))];
    private readonly Loss loss = Loss.For(settings.Loss, set.Positives, set.NegativeDatasets.Count, SpikeSettings.Beta);
    private readonly INegativeSampler sampler = CreateSampler(settings.Sampling, set, random);

    /// <summary>Leaves the network with the weights that the settings keep.</summary>
    public RunState Run(ScNetwork network, Action<double> progress, RunSlot? slot, CancellationToken cancellation)
    {
        using var optimiser = optim.SGD(network.Weights.Values, settings.LearningRate, momentum: 0.9, weight_decay: 1e-4);
        var state = slot?.Saved ?? Begin(network, optimiser);
        if (slot?.Saved?.Live is { } live)
        {
            Restore(live, network, optimiser);
        }

        int[] epochs = [.. settings.Loss == LossKind.SaSu ? Enumerable.Range(1 - WarmUpEpochs, WarmUpEpochs) : [], .. Enumerable.Range(1, settings.Epochs)];
        var examples = epochs.Sum(epoch => (double)positives.Length + CountNegatives(epoch));
        var done = state.Curve.Sum(record => (double)positives.Length + record.Negatives);
        while (state.Live is not null)
        {
            var record = RunEpoch(network, optimiser, epochs[state.Curve.Count], count =>
            {
                cancellation.ThrowIfCancellationRequested();
                progress((done += count) / examples);
            });
            state = EpochChoice.After(state, record, network.CopyWeights(), settings);
            state = state with { Live = EpochChoice.IsOver(state.Curve, settings) ? null : Capture(network, optimiser) };
            slot?.Save(state);
        }

        network.SetWeights(state.Kept.Unpack());
        return state;
    }

    private static INegativeSampler CreateSampler(SamplingKind kind, ITrainingSet set, Random random)
    {
        var key = new SaxKey();
        return kind switch
        {
            SamplingKind.Hard => new HardSampler(set.NegativeDatasets, random),
            SamplingKind.Random => new RandomSampler(set.NegativeDatasets.Count, random),
            _ => new SeaSamSampler(set.NegativeDatasets.Select((_, index) => set.KeyOfNegative(index, key)), random),
        };
    }

    private static Tensor Labels(IEnumerable<bool> labels) => tensor(labels.Select(label => label ? 1f : 0f).ToArray());

    private RunState Begin(ScNetwork network, SGD optimiser)
    {
        using var scope = NewDisposeScope();
        var count = Math.Min(LsuvExamplesOfEachKind, positives.Length);
        network.ScaleToUnitVariance(set.Windows([.. random.GetItems(positives, count), .. DrawNegatives(count)]), wholeWindow: settings.Montage is not null);
        var live = Capture(network, optimiser);
        return new RunState([], live.Weights, 0, live);
    }

    private int CountNegatives(int epoch)
    {
        var own = Loss.CountNegatives(settings.Loss, positives.Length, set.NegativeDatasets.Count);
        var rampEnd = (int)Math.Clamp(Math.Round(settings.NegativeRatio * positives.Length ?? own), 1, own);
        return settings.Loss != LossKind.SaSu ? own : epoch < 1 ? positives.Length : Schedule.Negatives(epoch, positives.Length, rampEnd);
    }

    private IEnumerable<Pick> DrawNegatives(int count) => sampler.Draw(count).Select(index => new Pick(index, IsDischarge: false));

    private EpochRecord RunEpoch(ScNetwork network, SGD optimiser, int epoch, Action<int> advance)
    {
        var rate = epoch < 1 ? settings.WarmUpRate ?? settings.LearningRate : Schedule.LearningRate(epoch, settings.Epochs, settings.LearningRate);
        var epochLoss = epoch < 1 ? new CrossEntropyLoss() : loss;
        optimiser.ParamGroups.Single().LearningRate = rate;
        Pick[] picks = [.. positives, .. DrawNegatives(CountNegatives(epoch))];
        random.Shuffle(picks);
        var sum = 0.0;
        foreach (var batch in picks.Chunk(settings.BatchSize))
        {
            using var batchScope = NewDisposeScope();
            optimiser.zero_grad();
            foreach (var slice in batch.Chunk(Math.Max(1, SliceActivations / (network.Shape.Width * network.Shape.Steps))))
            {
                sum += Backpropagate(network, epochLoss, slice, (double)slice.Length / batch.Length) * slice.Length;
                advance(slice.Length);
            }

            if (!double.IsFinite(nn.utils.clip_grad_norm_(network.Weights.Values, max_norm: 1)))
            {
                throw new StreamDetectException("Training diverged. Try a lower --learning-rate.");
            }

            optimiser.step();
        }

        using var scope = NewDisposeScope();
        var validation = set.Validate(network);
        double? validationLoss = validation is null ? null : epochLoss.Of(tensor(validation.Logits), Labels(validation.Labels)).item<float>();
        return new EpochRecord(epoch, rate, picks.Length - positives.Length, sum / picks.Length, validationLoss, validation?.FBeta(SpikeSettings.Beta));
    }

    private double Backpropagate(ScNetwork network, Loss epochLoss, Pick[] slice, double shareOfBatch)
    {
        using var scope = NewDisposeScope();
        var logits = set.Logits(network, slice, settings.Dropout);
        var value = epochLoss.Of(logits, Labels(slice.Select(pick => pick.IsDischarge)));
        (value * shareOfBatch).backward();
        foreach (var (pick, logit) in slice.Zip(logits.data<float>().ToArray()).Where(pair => !pair.First.IsDischarge))
        {
            sampler.Remember(new ScoredNegative(pick.Index, logit));
        }

        return value.item<float>();
    }

    private LiveState Capture(ScNetwork network, SGD optimiser)
    {
        using var momentum = new MemoryStream();
        using var writer = new BinaryWriter(momentum);
        optimiser.save_state_dict(writer);
        using var generator = get_rng_state();
        return new LiveState(PackedWeights.Of(network.CopyWeights()), momentum.ToArray(), random.Draws, [.. generator.data<byte>()], [.. sampler.Memory]);
    }

    private void Restore(LiveState live, ScNetwork network, SGD optimiser)
    {
        network.SetWeights(live.Weights.Unpack());
        using var reader = new BinaryReader(new MemoryStream(live.Optimiser));
        optimiser.load_state_dict(reader);
        using var generator = tensor(live.TorchRandom);
        set_rng_state(generator);
        random.SkipTo(live.Draws);
        foreach (var negative in live.SamplerMemory)
        {
            sampler.Remember(negative);
        }
    }
}
