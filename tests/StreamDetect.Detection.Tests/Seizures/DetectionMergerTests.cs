using CsCheck;

namespace StreamDetect.Detection.Tests;

public class DetectionMergerTests
{
    [Theory]
    [InlineData(99.9, 1)]
    [InlineData(100, 2)]
    public void Detections_under_90_seconds_apart_are_one_alarm(double secondStart, int alarms) =>
        Assert.Equal(alarms, DetectionMerger.Merge([At(0), At(secondStart)]).Count);

    [Fact]
    public void An_alarm_keeps_its_first_moment_and_its_strongest_evidence()
    {
        var alarm = Assert.Single(DetectionMerger.Merge([At(0), At(5) with { Score = 0.9f, Channels = ["T7-P7"] }, At(20)]));

        Assert.Equal((0, 30, 10, 0.9f), (alarm.Start.TotalSeconds, alarm.End.TotalSeconds, alarm.RaisedAt.TotalSeconds, alarm.Score));
        Assert.Equal(["T7-P7"], alarm.Channels);
    }

    [Fact]
    public void Every_detection_lies_in_one_alarm_that_was_raised_no_later_than_it() =>
        Gen.Int[0, 2000].Array[1, 30].Seeded().Sample(
            starts =>
            {
                var detections = starts.Order().Select(start => At(start)).ToArray();

                var alarms = DetectionMerger.Merge(detections);

                Assert.All(detections, one => Assert.Single(alarms, alarm => alarm.Start <= one.Start && one.End <= alarm.End && alarm.RaisedAt <= one.DecidedAt));
                Assert.All(alarms.Zip(alarms.Skip(1)), pair => Assert.True(pair.Second.Start - pair.First.End >= TimeSpan.FromSeconds(90)));
            });

    private static SeizureDetection At(double start) =>
        new(TimeSpan.FromSeconds(start), TimeSpan.FromSeconds(start + 10), TimeSpan.FromSeconds(start + 10), 0.6f, ["C3-P3"]);
}
