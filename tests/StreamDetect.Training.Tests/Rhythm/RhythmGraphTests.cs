using Google.Protobuf;
using StreamDetect.Detection;
using StreamDetect.Training.Rhythm;
using StreamDetect.Training.Seizures;
using StreamDetect.Training.Torch;
using static TorchSharp.torch;

namespace StreamDetect.Training.Tests.Rhythm;

public sealed class RhythmGraphTests : IDisposable
{
    private const int Channels = 3;
    private const int Samples = 1280;
    private const int Count = RhythmFeatures.Count;

    private static readonly ModelInput Input = SeizureWindows.PerChannel with { Channels = ChannelMode.Together };

    private readonly GraphScorer describer = new(RhythmGraph.Features().ToByteArray(), Input);

    public void Dispose() => describer.Dispose();

    [Fact]
    public void TorchSharp_and_the_graph_agree_and_the_guard_can_only_lower_a_score()
    {
        TorchRuntime.Start(1, 1);
        using var scope = NewDisposeScope();
        var (detector, guard) = (Network(3), Network(2));
        var windows = Windows(gain: 1);
        var features = tensor(Describe(windows), [1, 1, Channels, Count]);
        Tensor detected = detector.LogOdds(features.expand(3, -1, -1, -1)).mean([0]), guarded = guard.LogOdds(features.expand(2, -1, -1, -1)).mean([0]);

        Close.Equal(detected.sigmoid().data<float>(), Score(detector, null, windows), 1e-4);
        Close.Equal(minimum(detected, guarded + 1).sigmoid().data<float>(), Score(detector, guard, windows), 1e-4);
        Close.Equal(minimum(guarded, detected + 1).sigmoid().data<float>(), Score(guard, detector, windows), 1e-4);
        Assert.True((detected - guarded).abs().max().item<float>() > 1, "The networks must differ enough for one to veto the other.");

        static RhythmNetwork Network(int members) => new(members, 8, randn(Count), 30 * rand(Count));
    }

    [Fact]
    public void Gain_changes_no_feature() => Close.Equal(Describe(Windows(gain: 1)), Describe(Windows(gain: 8)), 0.02);

    [Fact]
    public void A_rise_over_the_channels_own_background_shows_in_full_once_there_is_history()
    {
        var memory = new float[Channels * RhythmFeatures.MemorySize];
        Assert.All(History(Describe(Windows(gain: 3), memory)), rise => Assert.Equal(0, rise));

        Array.Clear(memory);
        float[] calm = [];
        for (var second = 0; second < 300; second++)
        {
            calm = Describe(Windows(gain: 1), memory);
        }

        // Three times the amplitude is nine times the power. The window itself is a 120th of the background.
        var rises = History(Describe(Windows(gain: 3), memory)).Zip(History(calm), (loud, quiet) => loud - quiet);
        Assert.All(rises, rise => Assert.Equal(Math.Log(9) * 119 / 120, rise, 0.01));
    }

    [Fact]
    public void A_flat_window_gives_finite_features() => Assert.All(Describe(new float[Channels * Samples]), feature => Assert.True(float.IsFinite(feature)));

    private static IEnumerable<float> History(float[] features) => features.Chunk(Count).SelectMany(channel => channel[^RhythmFeatures.HistoryCount..]);

    private static float[] Windows(float gain)
    {
        var random = new Random(2);
        return [.. Enumerable.Range(0, Channels * Samples).Select(at => gain * ((40 * (random.NextSingle() - 0.5f)) + (at / Samples * 15 * MathF.Sin(at / 4f))))];
    }

    private static float[] Score(RhythmNetwork detector, RhythmNetwork? guard, float[] windows)
    {
        using var scorer = new GraphScorer(RhythmGraph.Scores(detector, guard).ToByteArray(), Input);
        var scores = new float[Channels];
        scorer.Score(windows, Channels, scores);
        return scores;
    }

    private float[] Describe(float[] windows, float[]? memory = null)
    {
        var features = new float[Channels * Count];
        describer.Score(windows, Channels, features, memory);
        return features;
    }
}
