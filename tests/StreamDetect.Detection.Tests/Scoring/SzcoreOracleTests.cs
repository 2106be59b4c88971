using System.Text.Json;
using StreamDetect.Detection.Scoring;
using StreamDetect.Recordings;

namespace StreamDetect.Detection.Tests.Scoring;

public sealed class SzcoreOracleTests
{
    private static readonly (string Key, Func<Tally, double?> Of)[] Ratios =
        [("sensitivity", tally => tally.Sensitivity), ("precision", tally => tally.Precision), ("f1", tally => tally.F1), ("fpRate", tally => tally.FalseAlarmsPer24h)];

    [Fact]
    public void Direct_mode_equals_timescoring() => Assert.All(Cases("cases"), one =>
        AssertScore(one, SeizureScore.Direct(Intervals(one, "reference"), Intervals(one, "hypothesis"), one.Double("duration"), Rules(one))));

    [Fact]
    public void Benchmark_mode_equals_the_szcore_evaluation() => Assert.All(Cases("cases"), one =>
        AssertScore(one.GetProperty("benchmark"), SeizureScore.Benchmark(Rows(one, "reference"), Rows(one, "hypothesis"), one.Double("duration"), Rules(one))));

    [Fact]
    public void Datasets_equal_the_szcore_evaluation() => Assert.All(Cases("datasets"), dataset =>
    {
        var score = DatasetScore.Of(
        [
            .. dataset.Items("recordings").Select(one => new ScoredRecording(
                one.Text("subject"),
                new EventsFile(Rows(one, "reference"), one.Double("duration")),
                Optional(one, "hypothesisDuration") is { } seconds ? new EventsFile(Rows(one, "hypothesis"), seconds) : null)),
        ]);
        foreach (var (name, tallies) in new[] { ("event_results", score.Event), ("sample_results", score.Sample) })
        {
            foreach (var (key, ratio) in Ratios)
            {
                var means = dataset.GetProperty("meanOverSubjects").GetProperty(name);
                AssertRatio(dataset.GetProperty("pooled").GetProperty(name), key, ratio(tallies.Pooled));
                AssertRatio(means, key, tallies.OverSubjects(ratio)?.Mean);
                AssertRatio(means, key + "_std", tallies.OverSubjects(ratio)?.Deviation);
            }
        }
    });

    private static JsonElement[] Cases(string name)
    {
        var cases = Outside.Oracle("szcore-scoring").Items(name);
        Assert.NotEmpty(cases);
        return cases;
    }

    private static Interval[] Intervals(JsonElement one, string name) => [.. one.Doubles(name).Chunk(2).Select(ends => new Interval(ends[0], ends[1]))];

    private static RecordingEvent[] Rows(JsonElement one, string name) =>
        [.. Intervals(one, name).Select(span => new RecordingEvent(span.Start, span.End - span.Start, RecordingEvent.Seizure))];

    private static ScoringRules Rules(JsonElement one)
    {
        var given = one.GetProperty("parameters");
        return new ScoringRules(
            given.Double("toleranceStart"), given.Double("toleranceEnd"), given.Double("minOverlap"), given.Double("maxEventDuration"), given.Double("minDurationBetweenEvents"));
    }

    private static double? Optional(JsonElement parent, string name) => parent.GetProperty(name).Deserialize<double?>();

    private static void AssertScore(JsonElement expected, SeizureScore score)
    {
        foreach (var (wanted, tally) in new[] { (expected.GetProperty("event"), score.Event), (expected.GetProperty("sample"), score.Sample) })
        {
            Assert.Equal((wanted.Int("refTrue"), wanted.Int("tp"), wanted.Int("fp")), (tally.References, tally.TruePositives, tally.FalsePositives));
            Assert.All(Ratios, ratio => AssertRatio(wanted, ratio.Key, ratio.Of(tally)));
        }
    }

    private static void AssertRatio(JsonElement parent, string key, double? actual) => Assert.Equal(Optional(parent, key) ?? double.NaN, actual ?? double.NaN, 1e-9);
}
