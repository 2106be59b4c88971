using StreamDetect.Detection;
using StreamDetect.Recordings;
using StreamDetect.Training.Evaluation;

namespace StreamDetect.Training.Tests.Evaluation;

public sealed class AlarmTallyTests
{
    [Theory]
    [InlineData(94.9, 0, 1)]
    [InlineData(95, 1, 0)]
    [InlineData(112, 1, 0)]
    [InlineData(220, 1, 0)]
    [InlineData(220.1, 0, 1)]
    public void An_alarm_is_true_from_5_s_before_the_onset_to_60_s_after_the_end(double raisedAt, int found, int falseAlarms)
    {
        var tally = Count([Ward.Seizure(100, 160)], Alarm(raisedAt, 300));

        Assert.Equal((1, found, falseAlarms), (tally.Seizures, tally.Found, tally.FalseAlarms));
        Close.Equal(Enumerable.Repeat(raisedAt - 100, found), tally.DelaysSeconds, 1e-6);
    }

    [Fact]
    public void A_true_alarm_that_still_stands_finds_the_next_seizure_and_gives_it_no_delay()
    {
        var tally = Count([Ward.Seizure(100, 160), Ward.Seizure(200, 230), Ward.Seizure(900, 930)], Alarm(108, 235));

        Assert.Equal((3, 2, 0), (tally.Seizures, tally.Found, tally.FalseAlarms));
        Assert.Equal([8], tally.DelaysSeconds);
    }

    [Fact]
    public void A_seizure_without_a_lead_in_is_found_and_not_timed()
    {
        var tally = Count([Ward.Seizure(0, 60)], Alarm(10, 60));

        Assert.Equal(1, tally.Found);
        Assert.Empty(tally.DelaysSeconds);
    }

    [Fact]
    public void Quiet_time_leaves_out_seizures_and_unjudged_spans_once_each()
    {
        var tally = Count([Ward.Seizure(100, 1000), new(700, 600, "lpd"), Ward.Seizure(3000, 4000)], Alarm(1200, 1210), Alarm(2000, 2010));

        Assert.Equal((0.5, 1, 2), (tally.QuietHours, tally.FalseAlarms, tally.FalseAlarmsPerHour));
    }

    private static AlarmTally Count(RecordingEvent[] labels, params SeizureEpisode[] alarms) => AlarmTally.Count(new EventsFile(labels, 3600), 3600, alarms);

    private static SeizureEpisode Alarm(double raisedAt, double end) => new(TimeSpan.FromSeconds(raisedAt - 5), TimeSpan.FromSeconds(end), TimeSpan.FromSeconds(raisedAt), 1, []);
}
