using StreamDetect.Detection;
using StreamDetect.Training.Discharges;
using StreamDetect.Training.Rocket;
using StreamDetect.Training.Torch;
using static TorchSharp.torch;

namespace StreamDetect.Training.Classifiers;

/// <summary>MiniROCKET with a linear layer in place of ridge. Features are computed batch by batch, so no table of them is held.</summary>
internal sealed class RocketNetwork : ClassifierNetwork
{
    private const int ScalerExamples = 512;

    // A feature is a share of a window. One that hardly varies in the sample must not be blown up.
    private const double LeastDeviation = 0.01;

    private readonly RocketFeature[] features;
    private readonly RocketTransform transform;
    private readonly Tensor mean;
    private readonly Tensor scale;

    private RocketNetwork(RocketFeature[] features, float[][] sample)
        : base(features.Length)
    {
        (this.features, transform) = (features, new RocketTransform(features, 1, DischargeWindows.Length));
        var table = Transform(sample);
        mean = Own(table.mean([0]));

        // Adam moves every weight alike. Without the root, one step on thousands of features would saturate the sigmoid.
        scale = Own((table - mean).square().mean([0]).sqrt().clamp_min(LeastDeviation) * Math.Sqrt(features.Length));
    }

    public static RocketNetwork Fit(float[][] windows, int requestedFeatures, Random random) =>
        new(RocketFit.Fit(windows, 1, requestedFeatures, random), random.GetItems(windows, ScalerExamples));

    public override Tensor Features(float[][] windows, bool training) => (Transform(windows) - mean) / scale;

    public override TrainedModel Export()
    {
        var (weights, bias) = Head;
        float[] coefficients = [.. weights.Zip(scale.ToFloats(), (weight, divisor) => weight / divisor)];
        var intercept = bias - coefficients.Zip(mean.ToFloats(), (coefficient, centre) => (double)coefficient * centre).Sum();
        var ensemble = new RocketEnsemble(1, DischargeWindows.Length, [new RocketMember(features, coefficients, (float)intercept, Weight: 1)], EnsembleOutput.Logistic);
        return new TrainedModel(EnsembleGraph.Export(ensemble), ensemble);
    }

    private Tensor Transform(float[][] windows)
    {
        var table = new float[windows.Length * features.Length];
        foreach (var (row, window) in windows.Index())
        {
            transform.Transform(window, table.AsSpan(row * features.Length, features.Length));
        }

        return tensor(table, [windows.Length, features.Length]);
    }
}
