using StreamDetect.Training.Evaluation;
using StreamDetect.Training.Patients;

namespace StreamDetect.Training.Tests.Patients;

public sealed class VerdictTests
{
    [Theory]
    [InlineData(0, 12, 0, 7, true, "5.0 s sooner")]
    [InlineData(4, 12, 1, 13, true, "fewer false alarms (1 against 4)")]
    [InlineData(0, 12, 0, 12, false, "no better")]
    [InlineData(0, 12, 1, 5, false, "more false alarms")]
    [InlineData(4, 12, 0, 20, false, "8.0 s later")]
    public void A_model_is_recommended_only_if_it_is_better_and_not_worse(int falseAlarms, double delay, int newFalseAlarms, double newDelay, bool isRecommended, string reason)
    {
        var verdict = new HeadToHead([(Seizure(delay, falseAlarms), Seizure(newDelay, newFalseAlarms))]).Judge();

        Assert.Equal(isRecommended, verdict.IsRecommended);
        Assert.Contains(reason, verdict.Reason, StringComparison.Ordinal);
    }

    [Fact]
    public void A_seizure_gained_does_not_pay_for_one_lost()
    {
        var verdict = new HeadToHead([(Seizure(12, 5), Seizure(null)), (Seizure(null), Seizure(5)), (Seizure(null), Seizure(5))]).Judge();

        Assert.Equal(new Verdict(false, "it misses 1 of the seizures that the current model finds"), verdict);
    }

    [Fact]
    public void A_seizure_that_only_the_new_model_finds_may_be_late() =>
        Assert.True(new HeadToHead([(Seizure(6), Seizure(6)), (Seizure(null), Seizure(40))]).Judge().IsRecommended);

    private static AlarmTally Seizure(double? delay, int falseAlarms = 0) => new(1, delay is null ? 0 : 1, falseAlarms, 1, delay is { } seconds ? [seconds] : []);
}
