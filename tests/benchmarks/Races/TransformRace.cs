using StreamDetect.Detection;

namespace StreamDetect.Benchmarks;

internal sealed class TransformRace : IRace
{
    public string Name => "transform";

    public IEnumerable<Lap> Run(Peers peers)
    {
        yield return Time(peers, RocketWork.Channels, goal: 25);
        yield return Time(peers, channels: 1, goal: 15);
    }

    private static Lap Time(Peers peers, int channels, double goal)
    {
        var windows = RocketWork.Windows(8, channels);
        var transform = new RocketTransform(RocketWork.Fit(windows, seed: 0), channels, RocketWork.Length);
        var features = new float[transform.FeatureCount];
        var ours = CpuTime.MedianMs(() => Array.ForEach(windows, window => transform.Transform(window, features)), windows.Length);
        var peer = peers.Time("sktime-cython", Peers.Fastest($"{channels}x{RocketWork.Length}"), "transform", "sktime-cython", peers.Checkout("sktime-cython"));
        return new Lap($"MiniROCKET, {features.Length:N0} features, {channels} x {RocketWork.Length}", ours, peer, goal);
    }
}
