using StreamDetect.Detection;
using StreamDetect.Training.Data;
using StreamDetect.Training.Seizures;
using TorchSharp;

namespace StreamDetect.Training.Rhythm;

/// <summary>Small networks on rhythm features, taught with bags of channels. This makes the shipped model.</summary>
internal sealed class RhythmMethod(RhythmRecipe recipe) : ISeizureMethod
{
    public PreparedMethod Prepare(IReadOnlyList<LabelledRecording> recordings, int seed, Action<double> progress, CancellationToken cancellation)
    {
        var card = SeizureWindows.Card(
            $"{recipe.Members} networks of width {recipe.Width} on each channel's rhythm, and its change from that channel's own background.",
            SeizureWindows.PerChannel with { Channels = ChannelMode.Together, HopSeconds = 1 },
            new SeizureRule { Threshold = 0.5, PooledShare = recipe.PooledShare, PersistenceSeconds = recipe.PersistenceSeconds });
        var bags = RhythmSampler.Sample(Lesson.Plan(recordings, recipe, new Random(seed)), card.Input, recipe.WindowsPerClass, seed, progress, cancellation);
        return new PreparedMethod(card, (heldOut, trainingProgress) =>
        {
            using var scope = torch.NewDisposeScope();
            torch.manual_seed(seed);
            var trainer = new RhythmTrainer([.. bags.Where(bag => !heldOut.Contains(bag.Patient))], recipe, new Random(seed));
            return new TrainedModel(trainer.Train(trainingProgress, cancellation).Export());
        });
    }
}
