using System.CommandLine;
using StreamDetect.CommandLine;
using StreamDetect.Training.Classifiers;
using StreamDetect.Training.Commands;
using StreamDetect.Training.Data;
using StreamDetect.Training.Diffusion;
using StreamDetect.Training.Discharges;
using StreamDetect.Training.Spikes;

namespace StreamDetect.Training.Experiments;

/// <summary>The comparison of Zhang and others, "Interictal Epileptiform Discharge Detection Using Probabilistic Diffusion Models and AUPRC Maximization".</summary>
internal static class AugmentationExperiment
{
    public static Command Create()
    {
        var siteA = new Argument<string>("SITE_A") { Description = "A folder of labelled recordings, whose patients are split to train, validate and test." };
        var siteB = new Argument<string>("SITE_B") { Description = "Another hospital's, which only tests." };
        var output = new Option<string>("--output") { Description = "The folder for augmentation.json, augmentation.md and two plots.", Required = true };
        var network = Among("--network", "The classifier.", NetworkKind.Inception, NetworkKind.MiniRocket, NetworkKind.S4d);
        var loss = Among("--loss", "The classifier's loss.", LossKind.Bce, LossKind.ApLoss);
        var epochs = NumberOption.Within("--epochs", "The classifier's epochs.", new ClassifierSettings().Epochs, 1, 10_000);
        var examples = NumberOption.Within("--examples", "The most seconds of each class to take from each dataset.", DischargeWindows.UsualMostEpochs, 10, 1_000_000);
        var seeds = NumberOption.Within("--seeds", "Runs, with the seeds from 1. Each splits the patients anew, and trains its own generators.", 3, 1, 1000);
        var threads = NumberOption.Threads();
        var command = new Command("augmentation", "Compares training on real, synthetic and mixed spikes, within a site and across sites.")
        {
            siteA, siteB, output, network, loss, epochs, examples, seeds, threads,
        };
        var generator = new GeneratorOptions(command);
        command.SetAction((call, cancellation) => Task.Run(
            () =>
            {
                var kind = Enum.Parse<NetworkKind>(call.GetRequiredValue(network), ignoreCase: true);
                var preset = generator.IsPaper(call) ? ClassifierSettings.Paper(kind) : new ClassifierSettings { Network = kind };
                var classifier = preset with
                {
                    Loss = Enum.Parse<LossKind>(call.GetRequiredValue(loss), ignoreCase: true),
                    Epochs = call.Given(epochs) ?? preset.Epochs,
                    Threads = call.GetValue(threads),
                };
                var plan = new AugmentationPlan(generator.Read(call), classifier, call.GetValue(seeds), call.GetValue(examples));
                var (folder, bad) = (OutputFolder.Prepare(call.GetRequiredValue(output)), new BadFiles());
                Run(plan, Read(siteA), Read(siteB), folder, cancellation);
                return bad.ExitCode;

                List<DischargeWindow> Read(Argument<string> site) => DischargeWindows.Read([call.GetRequiredValue(site)], seed: 1, plan.MostEpochs, call.GetChannelMap(), bad, cancellation);
            },
            cancellation));
        return command.WithChannelOptions();
    }

    private static void Run(AugmentationPlan plan, List<DischargeWindow> site, List<DischargeWindow> otherSite, OutputFolder folder, CancellationToken cancellation)
    {
        // All are drawn first, so that data that cannot be split fails before any training.
        var runs = Enumerable.Range(1, plan.Seeds).Select(seed => new AugmentationRun(plan, SiteSplit.Draw(site, otherSite, new Random(seed)), seed, cancellation)).ToList();
        if (site.Select(window => window.Patient).Intersect(otherSite.Select(window => window.Patient)).FirstOrDefault() is { } label)
        {
            Terminal.Warn($"Both sites have a patient called {label}. They are taken to be two people.");
        }

        var results = new List<SeedResult>();
        foreach (var run in runs)
        {
            results.Add(run.Compare(run.TrainGenerators()));

            // After each seed, so that a stop keeps what is done.
            new AugmentationReport(plan with { Seeds = results.Count }, results).Write(folder);
            Terminal.Note($"Seed {results.Count}: F1 within and across, {string.Join("; ", results[^1].Trials.Select(trial => $"{trial.Training} {trial.Within.F1:0.00} {trial.Across.F1:0.00}"))}.");
        }

        Console.Write(new AugmentationReport(plan, results).Tables());
    }

    private static Option<string> Among<T>(string name, string description, params T[] choices)
        where T : struct, Enum =>
        new Option<string>(name) { Description = description, DefaultValueFactory = _ => ChoiceOption.Word(choices[0]) }.AcceptOnlyFromAmong([.. choices.Select(ChoiceOption.Word)]);
}
