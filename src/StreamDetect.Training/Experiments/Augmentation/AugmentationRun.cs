using StreamDetect.CommandLine;
using StreamDetect.Training.Classifiers;
using StreamDetect.Training.Diffusion;
using StreamDetect.Training.Discharges;
using StreamDetect.Training.Torch;

namespace StreamDetect.Training.Experiments;

/// <summary>One seed of the experiment. Its classifiers share their patients, their negatives and their first weights.</summary>
internal sealed class AugmentationRun(AugmentationPlan plan, SiteSplit split, int seed, CancellationToken cancellation)
{
    private readonly Random random = new(seed);
    private readonly DischargeWindow[] positives = Array.FindAll(split.Training, window => window.IsPositive);
    private readonly DischargeWindow[] negatives = Array.FindAll(split.Training, window => !window.IsPositive);

    /// <summary>One for each event type of the training patients.</summary>
    public Generator[] TrainGenerators()
    {
        TorchRuntime.Start(plan.Classifier.Threads, seed);
        return [.. positives.GroupBy(window => window.EventType).OrderBy(type => type.Key, StringComparer.Ordinal).Select(type =>
            Terminal.WithProgress($"Seed {seed}, {type.Key} generator", progress => GeneratorTrainer.Train(plan.Generator, [.. type], seed, progress, cancellation)))];
    }

    public SeedResult Compare(Generator[] generators)
    {
        Array.ForEach(generators, generator => generator.Card.RequireUnseen(split.HeldOut));

        // As many samples as there are negatives, with the types in their real shares.
        var samples = Array.ConvertAll(generators, generator => generator.Sample(
            (int)Math.Ceiling((double)negatives.Length * OfType(positives, generator).Length / positives.Length), random.Next(), plan.Classifier.Threads, cancellation));
        var synthetic = generators.SelectMany((generator, index) => generator.AsWindows(samples[index], samples.Take(index).Sum(own => own.Length))).Drawn(negatives.Length, random);
        var lacking = negatives.Length - positives.Length;

        using var real = Train("real", plan.Classifier, positives);
        using var ownInception = plan.Classifier.Network == NetworkKind.Inception ? null : Train("features", new ClassifierSettings { Threads = plan.Classifier.Threads }, positives);
        return new SeedResult(
            [
                Measure("real", real, positives.Length, 0),

                // The control: it has the class balance and the training time of "mixed", without a generator.
                Try("repeated", [.. Enumerable.Range(0, negatives.Length).Select(index => positives[index % positives.Length])], []),
                Try("synthetic", [], synthetic),
                Try("mixed", positives, synthetic[..lacking]),
            ],
            [.. generators.Zip(samples, (generator, own) => new GeneratorTrial(generator.Card.EventType, seed, generator.Card.Patients, SampleQuality.Measure(
                generator, own, OfType(positives, generator), OfType([.. split.Validation, .. split.Test], generator), (ownInception ?? real).Features, random)))],
            SamplePlot.Draw([.. generators.Zip(samples).SelectMany(pair => SampleFiles.Columns(pair.First.Card.EventType, pair.Second, positives, random))]));
    }

    private static DischargeWindow[] OfType(DischargeWindow[] windows, Generator generator) => Array.FindAll(windows, window => window.EventType == generator.Card.EventType);

    private AugmentationTrial Try(string name, DischargeWindow[] real, DischargeWindow[] synthetic)
    {
        using var classifier = Train(name, plan.Classifier, [.. real, .. synthetic]);
        return Measure(name, classifier, real.Length, synthetic.Length);
    }

    private TrainedClassifier Train(string name, ClassifierSettings settings, DischargeWindow[] discharges) =>
        Terminal.WithProgress($"Seed {seed}, {name}", progress => ClassifierTrainer.Train(settings, [.. discharges, .. negatives], split.Validation, seed, progress, cancellation));

    private AugmentationTrial Measure(string name, TrainedClassifier classifier, int real, int synthetic) =>
        new(name, seed, real, synthetic, negatives.Length, classifier.Measure(split.Test), classifier.Measure(split.OtherSite));
}
