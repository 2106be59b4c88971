using static TorchSharp.torch;

namespace StreamDetect.Training.Spikes;

/// <summary>Wang's surrogate of F-beta. It can be negative.</summary>
/// <param name="Offset">The paper's c: beta squared, times the training set's positives over its negatives.</param>
internal sealed record SaSuLoss(double Offset, double PositiveGamma = 0.5, double NegativeGamma = 0.5) : Loss
{
    private const double Guard = 1e-7;

    public override Tensor Of(Tensor logits, Tensor labels)
    {
        var p = logits.sigmoid();
        var fixedP = p.detach();
        var positive = (1 - fixedP).pow(PositiveGamma) * -(p + Guard).log();
        var negative = fixedP.pow(NegativeGamma) * (p + Offset).log();
        return ((labels * positive) + ((1 - labels) * negative)).mean();
    }
}
