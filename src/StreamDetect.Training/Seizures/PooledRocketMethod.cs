using System.Numerics.Tensors;
using StreamDetect.Detection;
using StreamDetect.Training.Data;
using StreamDetect.Training.Rocket;

namespace StreamDetect.Training.Seizures;

/// <summary>A Detach-MiniROCKET ensemble that scores one channel at a time, so that it runs on whichever channels a bed has.</summary>
internal sealed class PooledRocketMethod(RocketSize size) : ISeizureMethod
{
    // Ridge aims at -1 and 1. This spreads those over the logistic curve.
    private const float DecisionGain = 3;

    private static readonly ModelCard Card = SeizureWindows.Card(
        "A Detach-MiniROCKET ensemble that scores each channel with shared weights.",
        SeizureWindows.PerChannel with { Scaling = InputScaling.ZScore },
        new SeizureRule { Threshold = 0.5, PooledShare = 0.25, PersistenceSeconds = 4 });

    public PreparedMethod Prepare(IReadOnlyList<LabelledRecording> recordings, int seed, Action<double> progress, CancellationToken cancellation)
    {
        var epochs = EpochSampler.Sample(recordings, Card.Input, size.Examples, new Random(seed), progress, cancellation);
        return new PreparedMethod(Card, (heldOut, trainingProgress) =>
            Train([.. epochs.Where(epoch => !heldOut.Contains(epoch.Patient))], new Random(seed), trainingProgress, cancellation));
    }

    private TrainedModel Train(Epoch[] epochs, Random random, Action<double> progress, CancellationToken cancellation)
    {
        var members = new List<RocketMember>();
        while (members.Count < size.Members)
        {
            cancellation.ThrowIfCancellationRequested();
            RocketExample[] examples = [.. SeizureWindows.Balance(epochs, size.Examples, random).Select(epoch => PickChannel(epoch, random))];
            members.Add(DetachTrainer.Train(examples, 1, size.Features, FeatureDetachment.PublishedTradeOff, random).Member);
            progress((double)members.Count / size.Members);
        }

        var total = members.Sum(member => member.Weight);
        var ensemble = new RocketEnsemble(
            1, Card.Input.WindowSamples, [.. members.Select(member => member with { Weight = DecisionGain * member.Weight / total })], EnsembleOutput.Logistic);
        return new TrainedModel(EnsembleGraph.Export(ensemble), ensemble);
    }

    /// <summary>Labels name no channel, and a focal seizure spares many. So both classes are taught from their steadier half: rhythms, not transients.</summary>
    private static RocketExample PickChannel(Epoch epoch, Random random)
    {
        var steadiest = epoch.Channels.OrderByDescending(channel => TensorPrimitives.SumOfMagnitudes(channel)).ToArray();
        return new RocketExample(steadiest[random.Next((steadiest.Length + 1) / 2)], epoch.Kind == EpochKind.Seizure, epoch.Patient);
    }
}

/// <param name="Members">Classifiers in the ensemble.</param>
/// <param name="Features">Of each, before detachment.</param>
/// <param name="Examples">The most that each trains on.</param>
internal sealed record RocketSize(int Members, int Features, int Examples);
