using static TorchSharp.torch;

namespace StreamDetect.Training.Spikes;

/// <summary>Examples for a network that scores one channel at a time.</summary>
internal sealed class BagSet : ITrainingSet
{
    private const int LeastPositivesPerEpoch = 400;
    private const int ValidationNegatives = 500;

    private readonly Example[] positives;
    private readonly Example[] backgrounds;
    private readonly Example[] validationExamples;
    private readonly BagCutter cutter;
    private readonly int fewestChannels;

    public BagSet(SpikeSettings settings, IReadOnlyList<SpikeRecording> training, IReadOnlyList<SpikeRecording> validation, Random random)
    {
        // Few marks are each shown several times an epoch, varied anew each time.
        var discharges = Example.Discharges(training);
        var copies = (LeastPositivesPerEpoch + discharges.Length - 1) / discharges.Length;
        positives = [.. Enumerable.Repeat(discharges, copies).SelectMany(copy => copy)];
        backgrounds = Example.Backgrounds(training);
        NegativeDatasets = Example.DatasetsOf(backgrounds);
        fewestChannels = training.Min(recording => recording.Channels.Length);
        cutter = new BagCutter(settings.Shape.Steps, backgrounds, random);

        var others = Example.Backgrounds(validation);
        var drawn = others.Length == 0 ? [] : new HardSampler(Example.DatasetsOf(others), random).Draw(Math.Min(ValidationNegatives, others.Length));
        validationExamples = [.. Example.Discharges(validation), .. drawn.Select(index => others[index])];
    }

    public int Positives => positives.Length;

    public IReadOnlyList<string> NegativeDatasets { get; }

    // Keys compare only if they cover equally many channels.
    public byte[] KeyOfNegative(int index, SaxKey key) => key.Of(cutter.Plain(backgrounds[index]).Samples.AsSpan(0, fewestChannels * SpikeSettings.WindowSamples), fewestChannels);

    public Tensor Windows(Pick[] picks) => BagScorer.Windows(picks.Select(Find).Select(cutter.Plain));

    public Tensor Logits(ScNetwork network, Pick[] picks, double dropoutRate) =>
        BagScorer.LogitsWithGradient(network, [.. picks.Select(Find).Select(cutter.Varied)], dropoutRate);

    public Validation? Validate(ScNetwork network) => validationExamples.Length == 0 ? null : new Validation(
        BagScorer.Logits(network, validationExamples.Select(cutter.Plain)), [.. validationExamples.Select(example => example.IsDischarge)], Threshold: null);

    private Example Find(Pick pick) => (pick.IsDischarge ? positives : backgrounds)[pick.Index];
}
