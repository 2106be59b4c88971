using StreamDetect.Detection;
using StreamDetect.Signal;
using StreamDetect.Training.Data;
using StreamDetect.Training.Rocket;

namespace StreamDetect.Training.Seizures;

/// <summary>Shou's system as published: multivariate Detach-MiniROCKET classifiers vote on epochs of a fixed montage.</summary>
/// <param name="size">The ensemble's.</param>
/// <param name="montage">Null for the double-banana channels that every recording has.</param>
internal sealed class PaperMethod(RocketSize size, Montage? montage) : ISeizureMethod
{
    public PreparedMethod Prepare(IReadOnlyList<LabelledRecording> recordings, int seed, Action<double> progress, CancellationToken cancellation)
    {
        var channels = montage?.Channels ?? SharedChannels(recordings);
        var card = SeizureWindows.Card(
            $"Shou's Detach-MiniROCKET ensemble: {size.Members} classifiers vote on {channels.Count} fixed channels.",
            SeizureWindows.PerChannel with { Montage = montage?.ToString() ?? string.Join(", ", channels), Channels = ChannelMode.Fixed, HopSeconds = SeizureWindows.PerChannel.WindowSeconds },
            new SeizureRule { Threshold = 0.5 });
        var epochs = EpochSampler.Sample(recordings, card.Input, size.Examples, new Random(seed), progress, cancellation);
        return new PreparedMethod(card, Train) { HasPublishedThreshold = true };

        TrainedModel Train(IReadOnlySet<string> heldOut, Action<double> trainingProgress)
        {
            var random = new Random(seed);
            RocketExample[] examples =
            [
                .. SeizureWindows.Balance([.. epochs.Where(epoch => !heldOut.Contains(epoch.Patient))], size.Examples, random)
                    .Select(epoch => new RocketExample([.. epoch.Channels.SelectMany(samples => samples)], epoch.Kind == EpochKind.Seizure, epoch.Patient)),
            ];
            var members = new List<DetachedMember>();
            while (members.Count < size.Members)
            {
                cancellation.ThrowIfCancellationRequested();
                members.Add(DetachTrainer.Train(examples, channels.Count, size.Features, FeatureDetachment.PublishedTradeOff, random));
                trainingProgress((double)members.Count / size.Members);
            }

            var ensemble = WeightedVote.Of([.. members.Select(detached => detached.Member)], channels.Count, card.Input.WindowSamples);
            return new TrainedModel(EnsembleGraph.Export(ensemble), ensemble) { Relevance = [.. channels.Zip(ChannelRelevance.Of(members, channels.Count))] };
        }
    }

    private static IReadOnlyList<string> SharedChannels(IReadOnlyList<LabelledRecording> recordings)
    {
        var shared = Montage.DoubleBanana.Channels;
        foreach (var recording in recordings)
        {
            using var source = recording.Open();
            shared = [.. shared.Intersect(Derivation.Of(Montage.DoubleBanana, source.Layout.Labels).Channels)];
            if (shared.Count == 0)
            {
                throw new StreamDetectException($"{recording.Name} leaves no double-banana channel that every recording has. Name the channels with --montage.");
            }
        }

        return shared;
    }
}
