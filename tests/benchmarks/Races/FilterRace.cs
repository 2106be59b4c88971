using StreamDetect.Signal;

namespace StreamDetect.Benchmarks;

/// <summary>The peer's five sections and FIR. Our side also forms the pairs and checks their soundness, as it always does.</summary>
internal sealed class FilterRace : IRace
{
    private const int Seconds = 60;

    public string Name => "filter";

    public IEnumerable<Lap> Run(Peers peers) => ((int[])[256, 500]).Select(rateHz => new Lap(
        $"Filter and resample one second of 19 channels, {rateHz} to 128 Hz",
        Time(rateHz),
        peers.Time("SciPy", Peers.Fastest($"one second, 19 channels, {rateHz} "), "filter"),
        Goal: 10));

    private static double Time(int rateHz)
    {
        string[] labels = [.. Montage.DoubleBanana.Pairs.Select(pair => pair.ToString()), "T7-FT9"];
        var derivation = Derivation.Of(Montage.Parse(string.Join(',', labels)), labels);
        var path = new SignalPath(new SignalLayout(labels, rateHz), derivation, new Band(0.5, 40, 4, [50]), 128);
        var (random, second) = (new Random(0), rateHz * path.Channels.Count);
        float[] minute = [.. Enumerable.Range(0, Seconds * second).Select(_ => random.NextSingle() - 0.5f)];
        return CpuTime.MedianMs(
            () =>
            {
                path.Reset();
                for (var at = 0; at < minute.Length; at += second)
                {
                    ReadOnlySpan<float> frames = minute.AsSpan(at, second);
                    while (path.Advance(ref frames) > 0)
                    {
                    }
                }
            },
            Seconds);
    }
}
