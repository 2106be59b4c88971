using StreamDetect.Training.Commands;
using StreamDetect.Training.Reports;

namespace StreamDetect.Training.Experiments;

internal sealed class ComparisonReport(ComparisonPlan plan, IReadOnlyList<Trial> trials)
{
    private static readonly (string Name, Func<Trial, double> Of)[] Figures = [("F1", trial => trial.F1), ("AP", trial => trial.AveragePrecision)];

    private readonly ILookup<string, Trial> methods = trials.ToLookup(trial => trial.Method);

    public void Write(OutputFolder folder, string name)
    {
        folder.WriteJson($"{name}.json", new { FormatVersion = 1, Plan = plan, Trials = trials });
        folder.Write($"{name}.md", Table());
        folder.Write($"{name}.svg", LineChart.Draw(
            "Positives to negatives",
            Figures.Select(figure => new LinePanel(
                $"{figure.Name} on other patients, mean of {plan.Seeds} seeds",
                [.. methods.Select(method => plan.Ratios.Select(ratio => (Math.Log10(ratio), method.Where(trial => trial.Ratio == ratio).Average(figure.Of))).ToArray())])),
            [.. methods.Select(method => method.Key)],
            [.. plan.Ratios.Select(ratio => (Math.Log10(ratio), $"1:{ratio:N0}"))]));
    }

    /// <summary>Markdown: the mean and the sample standard deviation over the seeds.</summary>
    public string Table()
    {
        var columns = Figures.SelectMany(figure => plan.Ratios.Select(ratio => (Figure: figure, Ratio: ratio))).ToArray();
        return Markdown.Table(
            ["Method", .. columns.Select(column => $"{column.Figure.Name}, 1:{column.Ratio:N0}")],
            methods.Select(method => (string[])[method.Key, .. columns.Select(column => Markdown.Spread(method.Where(trial => trial.Ratio == column.Ratio).Select(column.Figure.Of)))]));
    }
}
