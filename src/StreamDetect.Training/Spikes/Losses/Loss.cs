using static TorchSharp.torch;

namespace StreamDetect.Training.Spikes;

internal abstract record Loss
{
    /// <summary>How many of a training set's negatives an epoch uses.</summary>
    public static int CountNegatives(LossKind kind, int positives, int negatives) => kind switch
    {
        LossKind.BBce => Math.Min(positives, negatives),
        LossKind.EwBce or LossKind.SaSu => Schedule.EffectiveNegatives(positives, negatives),
        _ => negatives,
    };

    public static Loss For(LossKind kind, int positives, int negatives, double beta)
    {
        double used = CountNegatives(kind, positives, negatives);
        var offset = beta * beta * positives / negatives;
        return kind switch
        {
            LossKind.WBce or LossKind.EwBce => new CrossEntropyLoss(2 * used / (positives + used), 2 * (positives / (positives + used))),
            LossKind.Focal => new CrossEntropyLoss(Gamma: 2),
            LossKind.Sf => new SaSuLoss(offset, PositiveGamma: 0, NegativeGamma: 0),
            LossKind.SaSu => new SaSuLoss(offset),
            _ => new CrossEntropyLoss(),
        };
    }

    /// <summary>The plain mean over a batch. Labels are 0 or 1.</summary>
    public abstract Tensor Of(Tensor logits, Tensor labels);
}
