using StreamDetect.Training.Discharges;
using StreamDetect.Training.Evaluation;
using StreamDetect.Training.Torch;
using static TorchSharp.torch;

namespace StreamDetect.Training.Classifiers;

/// <summary>Figures by epoch. Precision is 0 when nothing is found.</summary>
internal sealed record EpochFigures(int Positives, int Negatives, double Auroc, double AveragePrecision, double Precision, double Recall, double F1);

/// <summary>A network, with the threshold that suits some validation windows.</summary>
internal sealed class TrainedClassifier : IDisposable
{
    private const int BatchWindows = 128;

    private readonly ClassifierNetwork network;

    public TrainedClassifier(ClassifierNetwork network, IReadOnlyList<DischargeWindow> validation)
    {
        this.network = network;
        var (scores, labels) = ScoreEpochs(validation);
        var lowestFound = Ranking.BestF1(scores, labels).Threshold;
        Threshold = ((double)lowestFound + scores.Where(score => score < lowestFound).DefaultIfEmpty().Max()) / 2;
    }

    /// <summary>Of best F1 on the validation epochs. It lies between two of their scores, and a score above it is a discharge.</summary>
    public double Threshold { get; }

    public static float[] Score(ClassifierNetwork network, IEnumerable<float[]> windows) => InBatches(windows, batch => network.Logits(batch, training: false).sigmoid().ToFloats());

    /// <summary>One score from 0 to 1 for each window.</summary>
    public float[] Score(IEnumerable<DischargeWindow> windows) => Score(network, windows.Select(window => window.Samples));

    /// <summary>What the linear layer sees of each window: for InceptionTime, the last module's mean over time.</summary>
    public float[][] Features(IEnumerable<DischargeWindow> windows) => InBatches<float[]>(windows.Select(window => window.Samples), batch =>
    {
        var features = network.Features(batch, training: false);
        return [.. features.ToFloats().Chunk((int)features.shape[1])];
    });

    /// <summary>Each epoch's highest score over all its channels, taught or not, and its class.</summary>
    public (float[] Scores, bool[] Labels) ScoreEpochs(IEnumerable<DischargeWindow> windows)
    {
        var epochs = windows.GroupBy(window => (window.Dataset, window.Patient, window.Epoch))
            .Select(epoch => (Channels: epoch.First().EpochChannels ?? [.. epoch.Select(window => window.Samples)], IsPositive: epoch.Any(window => window.IsPositive)))
            .ToArray();
        var scores = new Queue<float>(Score(network, epochs.SelectMany(epoch => epoch.Channels)));
        return ([.. epochs.Select(epoch => epoch.Channels.Max(_ => scores.Dequeue()))], [.. epochs.Select(epoch => epoch.IsPositive)]);
    }

    public EpochFigures Measure(IEnumerable<DischargeWindow> windows)
    {
        var (scores, labels) = ScoreEpochs(windows);
        bool[] found = [.. labels.Where((_, epoch) => scores[epoch] > Threshold)];
        var positives = labels.Count(label => label);
        double right = found.Count(label => label);
        return new EpochFigures(
            positives,
            labels.Length - positives,
            Ranking.Auroc(scores, labels),
            Ranking.AveragePrecision(scores, labels),
            right / Math.Max(1, found.Length),
            right / positives,
            2 * right / (positives + found.Length));
    }

    public TrainedModel Export() => network.Export();

    public void Dispose() => network.Dispose();

    private static T[] InBatches<T>(IEnumerable<float[]> windows, Func<float[][], T[]> run) =>
    [
        .. windows.Chunk(BatchWindows).SelectMany(batch =>
        {
            using var scope = NewDisposeScope();
            using var frozen = no_grad();
            return run(batch);
        }),
    ];
}
