using System.Text.Json;
using StreamDetect.Recordings;
using StreamDetect.Signal;
using StreamDetect.Training.Classifiers;
using StreamDetect.Training.Diffusion;
using StreamDetect.Training.Discharges;
using StreamDetect.Training.Experiments;

namespace StreamDetect.Training.Tests.Experiments;

public sealed class AugmentationTests
{
    private static readonly string[] Tiny = ["--width", "4", "--blocks", "1", "--updates", "2", "--sampling-steps", "2"];

    [Fact]
    public void No_patient_is_in_two_parts_of_a_split_and_positives_are_thinned_to_the_papers_share() => Assert.All(Enumerable.Range(1, 20), seed =>
    {
        var split = SiteSplit.Draw(Site("a", 3 + seed), Site("b", 2), new Random(seed));

        var patients = new[] { split.Training, split.Validation, split.Test, split.OtherSite }.SelectMany(part => part.Select(PatientName.Of).Distinct()).ToArray();
        Assert.Equal(5 + seed, patients.Length);
        Assert.Distinct(patients);
        Assert.InRange(split.Training.Average(window => window.IsPositive ? 1 : 0), 0.22, 0.25);
    });

    [Fact]
    public void Sites_that_share_a_patient_or_have_too_few_are_refused()
    {
        Assert.Contains("sub-0 of a is in both sites", Assert.Throws<StreamDetectException>(() => SiteSplit.Draw(Site("a", 5), Site("a", 1), new Random(1))).Message, StringComparison.Ordinal);
        Assert.Contains("needs 3 patients", Assert.Throws<StreamDetectException>(() => SiteSplit.Draw(Site("a", 2), Site("b", 1), new Random(1))).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_generator_that_has_seen_a_validation_or_test_patient_is_refused()
    {
        var plan = new AugmentationPlan(new GeneratorSettings { Width = 2, Blocks = 1, Updates = 1 }, new ClassifierSettings(), 1, 10);
        var split = SiteSplit.Draw(Site("a", 5), Site("b", 1), new Random(1));
        Assert.Equal(split.Training.Where(window => window.IsPositive).Select(PatientName.Of).ToHashSet(), Run(split).TrainGenerators().Single().Card.Patients.ToHashSet());

        Assert.All([split.Validation, split.Test, split.OtherSite], part =>
        {
            var leaky = Run(split with { Training = [.. split.Training, .. part] }).TrainGenerators();
            Assert.Contains($"was trained on {PatientName.Of(part[0])}", Assert.Throws<StreamDetectException>(() => Run(split).Compare(leaky)).Message, StringComparison.Ordinal);
        });

        AugmentationRun Run(SiteSplit windows) => new(plan, windows, 1, TestContext.Current.CancellationToken);
    }

    [Fact]
    public async Task The_experiment_runs_from_a_stand_in_site_to_its_report()
    {
        using var scratch = new ScratchFolder();
        WritePatients(scratch, "ward", withSpikes: true);
        WritePatients(scratch, "healthy", withSpikes: false);

        var laid = await Train("experiment", "stand-in", scratch.PathOf("healthy"), "--output", scratch.PathOf("other"));
        var tables = await Train(["experiment", "augmentation", scratch.PathOf("ward"), scratch.PathOf("other"), "--output", scratch.Root, "--seeds", "1", "--epochs", "1", .. Tiny]);

        Assert.StartsWith("6 simulated spikes on the EEG of 3 people", laid, StringComparison.Ordinal);
        Assert.Equal(tables, File.ReadAllText(scratch.PathOf("augmentation.md")));
        var trials = JsonElement.Parse(File.ReadAllText(scratch.PathOf("augmentation.json"))).Items("trials");
        var (real, negatives) = (trials[0].Int("realPositives"), trials[0].Int("negatives"));
        Assert.Equal(
            [("real", real, 0), ("repeated", negatives, 0), ("synthetic", 0, negatives), ("mixed", real, negatives - real)],
            trials.Select(trial => (trial.Text("training"), trial.Int("realPositives"), trial.Int("syntheticPositives"))));
        Assert.All(trials, trial => Assert.Equal((3, 6), (trial.GetProperty("within").Int("positives"), trial.GetProperty("across").Int("positives"))));
    }

    [Fact]
    public async Task The_generator_command_holds_a_patient_out_and_its_file_gives_the_same_samples_again()
    {
        using var scratch = new ScratchFolder();
        WritePatients(scratch, "ward", withSpikes: true);
        var model = scratch.PathOf("spsw.onnx");

        await Train(["generator", scratch.PathOf("ward"), "--output", model, "--count", "12", "--credit", "ward|Us|MIT", .. Tiny]);
        await Train("sample", model, "--output", scratch.PathOf("again"), "--count", "12");

        var card = Generator.Read(model).Card;
        Assert.Equal((2, "Us", 12), (card.Patients.Count, card.TrainingData.Single().Credit, card.Quality?.Samples));
        Assert.Equal(Enumerable.Repeat(256, 12), UcrSet.Read(scratch.PathOf("spsw.samples.tsv")).Series.Select(series => series.Length));
        Assert.Equal(File.ReadAllText(scratch.PathOf("spsw.samples.tsv")), File.ReadAllText(scratch.PathOf("again/samples.tsv")));
        Assert.Equal(20, System.Xml.Linq.XElement.Load(scratch.PathOf("spsw.samples.svg")).Descendants().Count(shape => shape.Name.LocalName == "polyline"));
    }

    private static async Task<string> Train(params string[] arguments)
    {
        var outcome = await Trainer.RunAsync(arguments);
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        return outcome.Output;
    }

    private static void WritePatients(ScratchFolder scratch, string dataset, bool withSpikes)
    {
        PlannedEvent spikes = new(ActivityKind.Spike, TimeSpan.FromSeconds(2)) { RepeatEvery = TimeSpan.FromSeconds(3), Electrode = "T7" };
        foreach (var seed in Enumerable.Range(1, 3))
        {
            using var eeg = new SimulatedEeg(new SimulationPlan { Seed = seed, Duration = TimeSpan.FromSeconds(10), Events = withSpikes ? [spikes] : [] });
            var stem = scratch.PathOf($"{dataset}/sub-{seed}/sub-{seed}");
            EdfWriter.Write($"{stem}_eeg.edf", eeg);
            new EventsFile([.. eeg.Truth], 10).Write($"{stem}_events.tsv");
        }
    }

    private static DischargeWindow[] Site(string dataset, int patients) =>
        [.. Enumerable.Range(0, patients * 60).Select(epoch => new DischargeWindow([1, -1], epoch % 2 == 0, epoch % 2 == 0 ? "spsw" : "bckg", $"sub-{epoch / 60}", dataset, epoch))];
}
