using StreamDetect.Training.Evaluation;

namespace StreamDetect.Training.Tests.Evaluation;

public sealed class RankingTests
{
    [Fact]
    public void The_figures_match_scikit_learn() => Assert.All(Outside.Oracle("zhang-metrics").Items("ranking"), example =>
    {
        var scores = example.Doubles("scores");
        var labels = Array.ConvertAll(example.Ints("labels"), label => label == 1);
        var (threshold, f1) = Ranking.BestF1(scores, labels);

        Close.Equal(
            [example.Double("auroc"), example.Double("averagePrecision"), example.Double("bestThreshold"), example.Double("bestF1")],
            [Ranking.Auroc(scores, labels), Ranking.AveragePrecision(scores, labels), threshold, f1],
            1e-9);
    });
}
