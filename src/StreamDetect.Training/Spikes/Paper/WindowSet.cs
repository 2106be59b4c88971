using System.Runtime.InteropServices;
using StreamDetect.Signal;
using static TorchSharp.torch;
using TensorPrimitives = System.Numerics.Tensors.TensorPrimitives;

namespace StreamDetect.Training.Spikes;

/// <summary>Examples as published: all channels of a fixed montage at once, as recorded, with one label a window.</summary>
/// <param name="cut">Gives an example's samples, channel after channel.</param>
internal sealed class WindowSet(Example[] positives, Example[] negatives, Example[] validation, Func<Example, float[]> cut) : ITrainingSet
{
    private const int Length = SpikeSettings.WindowSamples;
    private const int ScoredActivations = 1 << 19;

    private static readonly double[] NearMissSeconds = [-0.6, -0.45, -0.3, 0.3, 0.45, 0.6];

    public int Positives => positives.Length;

    public IReadOnlyList<string> NegativeDatasets { get; } = Example.DatasetsOf(negatives);

    /// <summary>A window's score stands for its middle. So a window with a discharge elsewhere is a negative, or no spike could be timed.</summary>
    public static WindowSet Centred(IReadOnlyList<SpikeRecording> training, IReadOnlyList<SpikeRecording> validation) =>
        new(Example.Discharges(training), Negatives(training), [.. Example.Discharges(validation), .. Negatives(validation)], Cut);

    /// <summary>The z-scored window around an example, moved in from the recording's ends.</summary>
    public static float[] Cut(Example example)
    {
        var channels = example.Recording.Channels;
        var samples = new float[channels.Length * Length];
        for (var channel = 0; channel < channels.Length; channel++)
        {
            var window = samples.AsSpan(channel * Length, Length);
            TensorPrimitives.ConvertToSingle(channels[channel].AsSpan(StartOf(example), Length), window);
            ZScore.Apply(window);
        }

        return samples;
    }

    public byte[] KeyOfNegative(int index, SaxKey key) => key.Of(cut(negatives[index]), negatives[index].Recording.Channels.Length);

    public Tensor Windows(Pick[] picks) => Stack([.. picks.Select(pick => (pick.IsDischarge ? positives : negatives)[pick.Index])]);

    public Tensor Logits(ScNetwork network, Pick[] picks, double dropoutRate) => network.WindowLogits(Windows(picks), dropoutRate);

    public Validation? Validate(ScNetwork network) => validation.Length == 0 ? null : Score(network, validation);

    /// <summary>At the published threshold, a probability of one half.</summary>
    public Validation Score(ScNetwork network, Example[] examples)
    {
        var logits = examples.Chunk(Math.Max(1, ScoredActivations / (network.Shape.Width * network.Shape.WindowSamples))).SelectMany(chunk =>
        {
            using var scope = NewDisposeScope();
            using var frozen = no_grad();
            return network.WindowLogits(Stack(chunk)).data<float>().ToArray();
        });
        return new Validation([.. logits], [.. examples.Select(example => example.IsDischarge)], Threshold: 0);
    }

    private static int StartOf(Example example) => Math.Clamp(example.CentreSample - (Length / 2), 0, example.Recording.Samples - Length);

    private static Example[] Negatives(IReadOnlyList<SpikeRecording> recordings)
    {
        var nearMisses = Example.Discharges(recordings).SelectMany(discharge => NearMissSeconds.Select(seconds =>
            new Example(discharge.Recording, discharge.CentreSample + (int)(seconds * SpikeSettings.RateHz), IsDischarge: false)));
        return [.. Example.Backgrounds(recordings).Concat(nearMisses).Where(example => example.Recording.IsBackground(StartOf(example) + (Length / 2)))];
    }

    private Tensor Stack(Example[] examples)
    {
        var (channels, first) = (examples[0].Recording.Channels.Length, cut(examples[0]));
        var stacked = empty([examples.Length, channels, 1, first.Length / channels]);
        var samples = MemoryMarshal.Cast<byte, float>(stacked.bytes);
        for (var row = 0; row < examples.Length; row++)
        {
            (row == 0 ? first : cut(examples[row])).CopyTo(samples[(row * first.Length)..]);
        }

        return stacked;
    }
}
