namespace StreamDetect.Detection.Tests;

public sealed class SeizureDeciderTests
{
    private readonly Heard heard = new();

    [Fact]
    public void The_score_is_the_mean_log_odds_of_the_strongest_share_of_channels()
    {
        var scores = Run(new SeizureRule { Threshold = 0.5, PooledShare = 0.5 }, [[-3, 4, 1]]);

        Close.Equal([2.5], scores, 1e-4);
        Assert.Equal(["B", "C"], Assert.Single(heard.Detections).Channels);
    }

    [Fact]
    public void Persistence_makes_a_seizure_earn_its_score_and_the_floor_limits_how_far_back_it_starts()
    {
        // With this time constant each window closes half of the distance.
        var rule = new SeizureRule { Threshold = 0.5, PersistenceSeconds = 1 / Math.Log(2) };

        Close.Equal([2.0, 3, 3.5], Run(rule, [[4], [4], [4]]), 1e-4);
        Close.Equal([-8.0, -2, 1], Run(rule, [[-8], [4], [4]]), 1e-3);
        Close.Equal([-5.0, 1, 2.5], Run(rule with { EvidenceFloor = LogOdds.ToScore(-2) }, [[-8], [4], [4]]), 1e-3);
    }

    [Fact]
    public void A_detection_starts_in_the_middle_of_its_window_unless_that_is_the_first()
    {
        Run(new SeizureRule { Threshold = 0.5 }, [[1], [0], [1]]);

        Assert.Equal([(0, 10), (7, 12)], heard.Detections.Select(detection => (detection.Start.Seconds, detection.End.Seconds)));
    }

    private List<double> Run(SeizureRule rule, double[][] logOdds)
    {
        var decider = new SeizureDecider(rule, rule.Threshold, hopSeconds: 1, ["A", "B", "C"], heard);
        return
        [
            .. logOdds.Select((window, second) => LogOdds.Of(decider.Step(new ScoredWindow
            {
                Start = TimeSpan.FromSeconds(second),
                End = TimeSpan.FromSeconds(second + 10),
                AvailableAt = TimeSpan.FromSeconds(second + 10),
                Scores = Array.ConvertAll(window, value => (float)LogOdds.ToScore(value)),
                Steps = 1,
                RowChannels = Enumerable.Range(0, window.Length).ToArray(),
            }))),
        ];
    }
}
