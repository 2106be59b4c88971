using StreamDetect.Training.Classifiers;
using StreamDetect.Training.Commands;
using StreamDetect.Training.Diffusion;
using StreamDetect.Training.Reports;

namespace StreamDetect.Training.Experiments;

internal sealed class AugmentationReport(AugmentationPlan plan, IReadOnlyList<SeedResult> results)
{
    private static readonly (string Name, Func<EpochFigures, double> Of)[] Figures =
        [("Precision", one => one.Precision), ("Recall", one => one.Recall), ("F1", one => one.F1), ("AUROC", one => one.Auroc), ("AP", one => one.AveragePrecision)];

    private static readonly (string Name, Func<AugmentationTrial, EpochFigures> Of)[] Tests = [("Within the site", trial => trial.Within), ("Across sites", trial => trial.Across)];

    private readonly ILookup<string, AugmentationTrial> trainings = results.SelectMany(result => result.Trials).ToLookup(trial => trial.Training);
    private readonly GeneratorTrial[] generators = [.. results.SelectMany(result => result.Generators)];

    public void Write(OutputFolder folder)
    {
        var classifier = new { Network = ChoiceOption.Word(plan.Classifier.Network), Loss = ChoiceOption.Word(plan.Classifier.Loss), plan.Classifier.Width, plan.Classifier.Blocks, plan.Classifier.Epochs };
        folder.WriteJson("augmentation.json", new
        {
            FormatVersion = 1,
            Plan = new { plan.Generator, Classifier = classifier, plan.Seeds, Examples = plan.MostEpochs, plan.Classifier.Threads },
            Trials = results.SelectMany(result => result.Trials),
            Generators = generators,
        });
        folder.Write("augmentation.md", Tables());
        folder.Write("augmentation.samples.svg", results[0].Plot);
        folder.Write("augmentation.svg", LineChart.Draw(
            "Seed",
            Tests.Select(test => new LinePanel($"{test.Name}: F1", [.. trainings.Select(training => training.Select(trial => ((double)trial.Seed, test.Of(trial).F1)).ToArray())])),
            [.. trainings.Select(training => training.Key)]));
    }

    public string Tables() => string.Join('\n', [.. Tests.Select(test => Classifiers(test.Name, test.Of)), Samples()]);

    private string Classifiers(string title, Func<AugmentationTrial, EpochFigures> test) => Markdown.Table(
        [title, .. Figures.Select(figure => figure.Name)],
        [
            .. trainings.Select(training => Row(training.Key, figure => training.Select(trial => figure(test(trial))))),

            // A seed's split moves all of its classifiers together, so the differences say more than the means.
            .. ((string[])["real", "repeated"]).Select(other =>
                Row($"mixed less {other}", figure => trainings["mixed"].Zip(trainings[other], (mixed, baseline) => figure(test(mixed)) - figure(test(baseline))))),
        ]);

    private static string[] Row(string name, Func<Func<EpochFigures, double>, IEnumerable<double>> values) => [name, .. Figures.Select(figure => Markdown.Spread(values(figure.Of)))];

    private string Samples() => Markdown.Table(
        ["Against held-out discharges", "FID", "Density", "Coverage", "Distance to training", "Copies"],
        generators.Where(generator => generator.Quality is not null).GroupBy(generator => generator.EventType, generator => generator.Quality!).SelectMany(type => (string[][])
        [
            [
                $"synthetic {type.Key}", .. Cells(type.Select(quality => quality.Synthetic)), Markdown.Spread(type.Select(quality => quality.Copying.SampleDistance)),
                $"{type.Sum(quality => quality.Copying.Copies)} of {type.Sum(quality => quality.Samples)}",
            ],
            [$"real {type.Key}", .. Cells(type.Select(quality => quality.Real)), Markdown.Spread(type.Select(quality => quality.Copying.HeldOutDistance)), ""],
        ]));

    private static string[] Cells(IEnumerable<Likeness> seeds) =>
        [Markdown.Spread(seeds.Select(one => one.Fid)), Markdown.Spread(seeds.Select(one => one.Density)), Markdown.Spread(seeds.Select(one => one.Coverage))];
}
