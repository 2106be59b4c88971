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

    /// <summary>
    /// The last fold stays unseen for two thirds of the epochs, is scored for the thresholds, and then joins in: a patient has too few seizures to waste one.
    /// A lone fold is learnt from the start.
    /// </summary>
    public static TrainedCnn Train(ModelInput input, IReadOnlyList<Clip> clips, CnnSettings settings, int seed, Action<double> progress, CancellationToken cancellation)
    {
        var last = clips.Max(clip => clip.Fold);
        Clip[] training = clips.Any(clip => clip.Fold != last) ? [.. clips.Where(clip => clip.Fold != last)] : [.. clips];
        var deviation = Math.Sqrt(training.Average(clip => clip.Samples.Average(value => (double)value * value)));
        TorchRuntime.Start(settings.Threads, seed);
        var network = new ClipNetwork(settings, input.CountGraphChannels(), input.WindowSamples, deviation);
        using var adam = optim.Adam(network.Parameters, settings.LearningRate);
        var random = new Random(seed);
        var (epoch, heldOutEpochs) = (0, settings.Epochs - (settings.Epochs / 3));
        Learn(training, heldOutEpochs);
        var validation = network.Score(clips.Where(clip => clip.Fold == last));
        Learn([.. clips], settings.Epochs);
        return validation.Concat(network.Score(clips.Take(1))).All(clip => float.IsFinite(clip.Seizure))
            ? new TrainedCnn(network, validation)
            : throw new StreamDetectException("The CNN's training diverged. Lower the learning rate.");

        void Learn(Clip[] lesson, int untilEpoch)
        {
            for (; epoch < untilEpoch; epoch++)
            {
                var share = settings.SlowsDown ? Math.Min(1, (settings.Epochs - epoch) / (settings.Epochs - heldOutEpochs + 1.0)) : 1;
                adam.ParamGroups.Single().LearningRate = settings.LearningRate * share;
                random.Shuffle(lesson);
                foreach (var batch in lesson.Chunk(BatchSize))
                {
                    cancellation.ThrowIfCancellationRequested();
                    using var scope = NewDisposeScope();
                    adam.zero_grad();
                    nn.functional.cross_entropy(network.Logits(batch, isTraining: true), tensor(Array.ConvertAll(batch, clip => (long)clip.Class), device: TorchRuntime.Device)).backward();
                    adam.step();
                }

                progress((epoch + 1.0) / settings.Epochs);
            }
        }
    }

    public void Dispose() => Network.Dispose();
}
