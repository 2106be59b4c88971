using StreamDetect.Detection;
using StreamDetect.Training.Rocket;

namespace StreamDetect.Benchmarks;

/// <summary>Each member has its own draws, and keeps a random tenth of its features. The peer computes them all, however few are kept.</summary>
internal sealed class EnsembleRace : IRace
{
    public string Name => "ensemble";

    public IEnumerable<Lap> Run(Peers peers)
    {
        var windows = RocketWork.Windows(18, RocketWork.Channels);
        var scorer = new EnsembleScorer(WeightedVote.Of([.. Enumerable.Range(0, 10).Select(seed => Member(windows, seed))], RocketWork.Channels, RocketWork.Length));
        var score = new float[1];
        var ours = CpuTime.MedianMs(() => scorer.Score(windows[0], 1, score));
        yield return new Lap("An ensemble of 10, each keeping a tenth", ours, RocketWork.TimeDetachRocket(peers, "predict", Peers.Fastest("10 members")), Goal: 100);
    }

    private static RocketMember Member(float[][] windows, int seed)
    {
        var features = RocketWork.Fit(windows, seed);
        var random = new Random(seed + 100);
        random.Shuffle(features);
        var kept = features[..((features.Length + 9) / 10)];
        return new RocketMember(kept, Array.ConvertAll(kept, _ => random.NextSingle() - 0.5f), Intercept: 0, Weight: 1);
    }
}
