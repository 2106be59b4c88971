using StreamDetect.Detection;
using StreamDetect.Signal;
using StreamDetect.Training.Torch;
using static TorchSharp.torch;

namespace StreamDetect.Training.Intracranial;

/// <param name="Network">The weights after the last epoch.</param>
/// <param name="Validation">The scores from which thresholds are chosen.</param>
internal sealed record TrainedCnn(ClipNetwork Network, ClipScore[] Validation) : IDisposable
{
    private const int BatchSize = 32;

    /// <summary>The last fold is kept for the thresholds. A lone one must serve for both.</summary>
    public static TrainedCnn Train(ModelInput input, IReadOnlyList<Clip> clips, CnnSettings settings, int seed, Action<double> progress, CancellationToken cancellation)
    {
        var last = clips.Max(clip => clip.Fold);
        Clip[] training = clips.Any(clip => clip.Fold != last) ? [.. clips.Where(clip => clip.Fold != last)] : [.. clips];
        var deviation = Math.Sqrt(training.Average(clip => clip.Samples.Average(value => (double)value * value)));
        TorchRuntime.Start(settings.Threads, seed);
        var network = new ClipNetwork(settings, input.CountGraphChannels(), input.WindowSamples, deviation);
        using var adam = optim.Adam(network.Parameters, settings.LearningRate);
        var random = new Random(seed);
        for (var epoch = 1; epoch <= settings.Epochs; epoch++)
        {
            random.Shuffle(training);
            foreach (var batch in training.Chunk(BatchSize))
            {
                cancellation.ThrowIfCancellationRequested();
                using var scope = NewDisposeScope();
                adam.zero_grad();
                nn.functional.cross_entropy(network.Logits(batch, isTraining: true), tensor(Array.ConvertAll(batch, clip => (long)clip.Class), device: TorchRuntime.Device)).backward();
                adam.step();
            }

            progress((double)epoch / settings.Epochs);
        }

        var validation = network.Score(clips.Where(clip => clip.Fold == last));
        return validation.All(clip => float.IsFinite(clip.Seizure))
            ? new TrainedCnn(network, validation)
            : throw new StreamDetectException("The CNN's training diverged. Lower the learning rate.");
    }

    public void Dispose() => Network.Dispose();
}
