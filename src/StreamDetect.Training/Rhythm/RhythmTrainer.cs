using StreamDetect.Signal;
using TorchSharp;
using static TorchSharp.torch;

namespace StreamDetect.Training.Rhythm;

/// <summary>Teaches a <see cref="RhythmNetwork"/> from bags: a seizure must show in the best quarter of a bag's channels, and nothing else may.</summary>
internal sealed class RhythmTrainer(IReadOnlyList<Bag> bags, NetworkRecipe recipe, bool usesHistory, Random random)
{
    private const int BatchBags = 96;
    private const int DrawnChannels = 8;
    private const double LearningRate = 0.01;
    private const double WeightDecay = 0.05;

    // A bag that is taken for a seizure is then drawn this many times more often.
    private const double MiningBoost = 8;

    private readonly double[] weights = BagWeights.Of(bags);

    /// <summary>The network's tensors belong to the caller's dispose scope.</summary>
    public RhythmNetwork Train(Action<double> progress, CancellationToken cancellation)
    {
        var seizures = bags.Count(bag => bag.IsSeizure);
        if (seizures == 0 || bags.All(bag => bag.IsSeizure))
        {
            throw new StreamDetectException($"Training needs windows inside seizures and outside them. The data has {seizures} and {bags.Count(bag => !bag.IsSeizure)}.");
        }

        var cumulative = Cumulative();
        var network = Untrained(Gather(Draw(cumulative, 2000)));
        using var optimiser = optim.AdamW(network.Parameters, LearningRate, weight_decay: WeightDecay);
        for (var step = 0; step < recipe.Steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            using var scope = NewDisposeScope();
            if (recipe.MinesFalseAlarms && step == recipe.Steps / 2)
            {
                Mine(network);
                cumulative = Cumulative();
            }

            var done = (double)step / recipe.Steps;
            optimiser.ParamGroups.Single().LearningRate = LearningRate * Math.Min(0.04 + (done / 0.2), (1 + Math.Cos(Math.PI * done)) / 2);
            var batch = Draw(cumulative, recipe.Members * BatchBags);
            var logOdds = Pool(network.LogOdds(Gather(batch).reshape(recipe.Members, BatchBags, DrawnChannels, -1), recipe.FeatureNoise));
            var isSeizure = tensor(Array.ConvertAll(batch, bag => bag.IsSeizure)).reshape(logOdds.shape);
            var missed = (1 - (nn.functional.logsigmoid(logOdds) * recipe.SeizureLossExponent).exp()) / recipe.SeizureLossExponent;
            optimiser.zero_grad();
            where(isSeizure, missed, nn.functional.softplus(logOdds)).mean().backward();
            optimiser.step();
            progress(done);
        }

        return network;
    }

    private static Tensor Pool(Tensor logOdds) => logOdds.topk(DrawnChannels / 4, dim: -1).values.mean([-1]);

    private RhythmNetwork Untrained(Tensor sample)
    {
        var rows = sample.reshape(-1, RhythmFeatures.Count);
        Tensor mean = rows.mean([0]), inverseScale = 1 / (rows.std(0) + 1e-3);

        // Zero must keep meaning "no history".
        var history = TensorIndex.Slice(RhythmFeatures.Count - RhythmFeatures.HistoryCount);
        mean[history] = 0;
        inverseScale[history] = usesHistory ? 1 : 0;
        return new RhythmNetwork(recipe.Members, recipe.Width, mean, inverseScale);
    }

    private void Mine(RhythmNetwork network)
    {
        using var frozen = no_grad();
        foreach (var chunk in Enumerable.Range(0, bags.Count).Where(index => !bags[index].IsSeizure).Chunk(1024))
        {
            using var scope = NewDisposeScope();
            var features = Gather([.. chunk.Select(index => bags[index])]).expand(recipe.Members, -1, -1, -1);
            foreach (var (index, score) in chunk.Zip(Pool(network.LogOdds(features).mean([0])).sigmoid().data<float>()))
            {
                weights[index] *= 1 + (MiningBoost * score);
            }
        }
    }

    private double[] Cumulative()
    {
        var total = 0.0;
        return Array.ConvertAll(weights, weight => total += weight);
    }

    private Bag[] Draw(double[] cumulative, int count) =>
    [
        .. Enumerable.Range(0, count)
            .Select(_ => Array.BinarySearch(cumulative, random.NextDouble() * cumulative[^1]))
            .Select(found => bags[found < 0 ? ~found : found]),
    ];

    /// <summary>[bags, drawn channels, features]. A fresh choice of channels each time stands for lost electrodes and smaller caps.</summary>
    private Tensor Gather(Bag[] batch)
    {
        const int count = RhythmFeatures.Count;
        var rows = GC.AllocateUninitializedArray<float>(batch.Length * DrawnChannels * count);
        foreach (var (index, bag) in batch.Index())
        {
            // Without a seizure any two channels are as true an example as all. With one, two might miss it.
            var span = !bag.IsSeizure && random.NextDouble() < recipe.NarrowShare ? random.Next(1, 3) : bag.Channels;
            var first = random.Next(bag.Channels);
            for (var row = 0; row < DrawnChannels; row++)
            {
                var channel = (first + (int)((row + random.NextDouble()) / DrawnChannels * span)) % bag.Channels;
                bag.Features.AsSpan(channel * count, count).CopyTo(rows.AsSpan(((index * DrawnChannels) + row) * count));
            }
        }

        return tensor(rows, [batch.Length, DrawnChannels, count]);
    }
}
