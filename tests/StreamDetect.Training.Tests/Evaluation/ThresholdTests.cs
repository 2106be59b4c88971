using StreamDetect.Training.Evaluation;

namespace StreamDetect.Training.Tests.Evaluation;

public sealed class ThresholdTests
{
    [Fact]
    public void The_even_threshold_is_one_half() => Assert.Equal(0.5, Thresholds.All[Thresholds.Even]);

    // Under index 20, the false alarms have merged into an endless one.
    [Theory]
    [InlineData(1, 102)]
    [InlineData(0.99, 109)]
    [InlineData(3, 5)]
    public void The_threshold_lies_inside_the_lowest_range_that_keeps_the_budget_with_one_to_spare(double perHour, int expected) =>
        Assert.Equal(expected, Thresholds.Choose([Sweeps.Of(index => index switch { < 20 => 1, < 100 => 5, < 104 => 1, _ => 0 })], perHour));

    [Fact]
    public void A_budget_that_nothing_keeps_gives_the_highest() => Assert.Equal(Thresholds.All.Count - 1, Thresholds.Choose([Sweeps.Of(_ => 9)], 0.5));

    [Fact]
    public void The_curve_holds_the_best_found_at_or_under_each_count()
    {
        var patient = Sweeps.Of(index => index switch { < 50 => 7, < 80 => 4, _ => 2 }, index => index switch { < 50 => 9, < 80 => 5, < 90 => 6, _ => 3 });

        Assert.Equal([new(0, 0), new(2, 6), new(7, 9)], TradeOff.Curve([patient]));
    }

    [Theory]
    [InlineData(4, false)]
    [InlineData(5, true)]
    public void A_shortfall_counts_as_early_up_to_2_an_hour(int count, bool holdsEarly)
    {
        var comparison = TradeOff.Compare([new(0, 3), new(2, 6), new(9, 8)], [new(0, 3), new(count, 8)], quietHours: 2);

        Assert.Equal((holdsEarly, false), (comparison.AtLeastAsManyUpTo2AnHour, comparison.AtLeastAsManyAtEveryCount));
        Assert.Equal([new Shortfall(count, 6, 8)], comparison.Shortfalls);
    }
}
