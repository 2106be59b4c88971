using StreamDetect.Detection;
using StreamDetect.Training.Data;
using StreamDetect.Training.Seizures;
using TorchSharp;

namespace StreamDetect.Training.Rhythm;

/// <summary>Small networks on rhythm features, taught with bags of channels. This makes the shipped model.</summary>
internal sealed class RhythmMethod(RhythmRecipe recipe) : ISeizureMethod
{
    // The guard meets only seizures that fill the window. The first seconds of one look like any burst of sleep.
    private const double EstablishedSeconds = 10;

    public PreparedMethod Prepare(IReadOnlyList<LabelledRecording> recordings, int seed, Action<double> progress, CancellationToken cancellation)
    {
        var card = SeizureWindows.Card(
            $"Small networks on each channel's rhythm, and on its change from that channel's own background. Seed {seed}.",
            SeizureWindows.PerChannel with { Channels = ChannelMode.Together, HopSeconds = 1 },
            new SeizureRule { Threshold = 0.5, PooledShare = 0.15, PersistenceSeconds = recipe.PersistenceSeconds, EvidenceFloor = 0.1, HoldMemoryAbove = 0.85 });
        var bags = RhythmSampler.Sample(Lesson.Plan(recordings, recipe, new Random(seed)), card.Input, recipe.WindowsPerClass, seed, progress, cancellation);
        return new PreparedMethod(card, (heldOut, trainingProgress) =>
        {
            using var scope = torch.NewDisposeScope();
            torch.manual_seed(seed);
            var random = new Random(seed);
            Bag[] own = [.. bags.Where(bag => !heldOut.Contains(bag.Patient))];
            var detector = new RhythmTrainer([.. own.Where(bag => !Lesson.IsContrived(bag.Dataset))], recipe.Detector, recipe.UsesHistory, random)
                .Train(share => trainingProgress(share / 2), cancellation);

            // In one network, contrived non-seizures cost real seizures. So a second one learns them, and can only veto.
            var guard = recipe.SimulatedPatients == 0
                ? null
                : new RhythmTrainer([.. own.Where(bag => bag.IsSeizure ? bag.SecondsIntoSeizure >= EstablishedSeconds : Lesson.IsContrived(bag.Dataset))], recipe.Guard, recipe.UsesHistory, random)
                    .Train(share => trainingProgress((1 + share) / 2), cancellation);
            return new TrainedModel(RhythmGraph.Scores(detector, guard));
        });
    }
}
