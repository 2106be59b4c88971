using StreamDetect.Training.Evaluation;

namespace StreamDetect.Training.Tests.Evaluation;

public sealed class FiguresTests
{
    // Half the chi-squared quantiles, from tables: 3.6889 for no event, and 0.6187 to 8.7673 for three.
    [Theory]
    [InlineData(0, 0, 0, 1.8444)]
    [InlineData(3, 1.5, 0.3093, 4.3836)]
    public void False_alarms_get_the_exact_Poisson_interval(int count, double value, double low, double high) =>
        AssertIs(value, low, high, Of(new AlarmTally(0, 0, count, 2, [])).FalseAlarmsPerHour);

    [Fact]
    public void Finding_every_seizure_still_leaves_the_binomial_interval() =>
        AssertIs(1, Math.Pow(0.025, 0.1), 1, Of(new(5, 5, 0, 1, []), new(5, 5, 0, 1, [])).Sensitivity);

    [Fact]
    public void Whole_patients_are_resampled()
    {
        var figures = Of(new(50, 50, 0, 1, [4, 6, 8]), new(50, 0, 0, 1, []), new(0, 0, 0, 1, [20]));

        AssertIs(0.5, 0, 1, figures.Sensitivity);
        AssertIs(7, 6, 20, figures.MedianDelaySeconds);
    }

    [Fact]
    public void A_figure_without_data_is_absent() => Assert.Equal(new Figures(0, 0, 0, 0, null, null, null), Of(new AlarmTally(0, 0, 0, 0, [])));

    [Fact]
    public void Epoch_ratios_follow_from_the_confusion()
    {
        var counts = new EpochCounts(TruePositives: 6, FalsePositives: 2, FalseNegatives: 4, TrueNegatives: 8);

        Assert.Equal((0.7, 0.6, 0.75, 2 / 3.0), (counts.Accuracy, counts.Sensitivity, counts.Precision, counts.F1));
        Assert.Null(default(EpochCounts).Precision);
    }

    private static Figures Of(params AlarmTally[] patients) => Figures.Of(patients.Select((tally, index) => new PatientOutcome("ward", $"{index}", 0, 0.5, Sweeps.Counted(tally))));

    private static void AssertIs(double value, double low, double high, Estimate? estimate) => Close.Equal([value, low, high], [estimate!.Value, estimate.Low, estimate.High], 1e-4);
}
