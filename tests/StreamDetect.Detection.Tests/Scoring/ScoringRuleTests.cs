using CsCheck;
using StreamDetect.Detection.Scoring;
using StreamDetect.Recordings;

namespace StreamDetect.Detection.Tests.Scoring;

public sealed class ScoringRuleTests
{
    [Theory]
    [InlineData(960, 971, 1)]
    [InlineData(960, 970, 0)]
    [InlineData(1119, 1130, 1)]
    [InlineData(1120, 1130, 0)]
    public void A_detection_counts_from_30_s_before_to_60_s_after(double start, double end, int found) =>
        Assert.Equal(new Tally(1, found, 1 - found, 3600), SeizureScore.Direct([new(1000, 1060)], [new(start, end)], 3600).Event);

    [Fact]
    public void A_reference_is_a_perfect_hypothesis_in_any_order() =>
        Gen.Select(Gen.Int[0, 3000], Gen.Int[1, 600], (onset, seconds) => new RecordingEvent(onset, seconds, "sz_foc")).Array[1, 10].Seeded().Sample(
            rows => SeizureScore.Benchmark(rows, Enumerable.Reverse(rows), 3600) is { Event.F1: 1, Sample.F1: 1 });

    [Theory]
    [InlineData(new[] { 1.1 }, new[] { 1.35 }, 1)]
    [InlineData(new[] { 1.1 }, new[] { 1.36 }, 0)]
    [InlineData(new[] { 1.0 }, new[] { 0.9, 1.1 }, 1)]
    [InlineData(new[] { 1.0, 1.2 }, new[] { 1.1 }, 1)]
    [InlineData(new[] { 1.3, 1.0 }, new[] { 1.5, 0.1, 1.2 }, 2)]
    public void Spikes_pair_one_to_one_within_a_quarter_second(double[] marks, double[] detections, int pairs) =>
        Assert.Equal(new Tally(marks.Length, pairs, detections.Length - pairs, 10), SpikeScore.Of(Spikes(marks), Spikes(detections), 10));

    [Fact]
    public void A_spike_is_at_its_middle_and_unlabelled_spans_are_skipped() => Assert.Equal(
        new Tally(1, 1, 1, 7),
        SpikeScore.Of([new(1, 2, RecordingEvent.Spike), new(5, 3, RecordingEvent.Unlabelled)], Spikes([2, 6, 9]), 10));

    private static IEnumerable<RecordingEvent> Spikes(double[] times) => times.Select(time => new RecordingEvent(time, 0, RecordingEvent.Spike));
}
