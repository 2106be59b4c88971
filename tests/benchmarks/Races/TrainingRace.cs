using StreamDetect.Training.Rocket;
using StreamDetect.Training.Torch;

namespace StreamDetect.Benchmarks;

/// <summary>Biases, transform, ridge, detachment and the last fit. Like the peer, it runs once, with its libraries loaded but not warmed up.</summary>
internal sealed class TrainingRace : IRace
{
    public string Name => "training";

    public IEnumerable<Lap> Run(Peers peers)
    {
        TorchRuntime.Start(threads: 1, seed: 0);
        RocketExample[] examples = [.. RocketWork.Windows(1000, RocketWork.Channels).Select((window, index) => new RocketExample(window, index % 2 == 1, $"{index}"))];
        var ours = CpuTime.OnceMs(() => DetachTrainer.Train(examples, RocketWork.Channels, RocketWork.RequestedFeatures, FeatureDetachment.PublishedTradeOff, new Random(0)));
        var peer = RocketWork.TimeDetachRocket(peers, "fit", result => 1000 * result.GetProperty("total_s").GetDouble());
        yield return new Lap("Training one member on 1,000 windows", ours, peer, Goal: 6);
    }
}
