using static TorchSharp.torch;

namespace StreamDetect.Training.Spikes;

/// <summary>Cross-entropy, weighted by class and by how wrong an example is. As in Wang's code, the weights carry no gradient.</summary>
internal sealed record CrossEntropyLoss(double PositiveWeight = 1, double NegativeWeight = 1, double Gamma = 0) : Loss
{
    public override Tensor Of(Tensor logits, Tensor labels)
    {
        var error = (labels - logits.detach().sigmoid()).abs();
        var weights = ((labels * PositiveWeight) + ((1 - labels) * NegativeWeight)) * error.pow(Gamma);
        return nn.functional.binary_cross_entropy_with_logits(logits, labels, weights);
    }
}
