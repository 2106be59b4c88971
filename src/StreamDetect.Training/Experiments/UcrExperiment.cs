using System.CommandLine;
using StreamDetect.Signal;
using StreamDetect.Training.Commands;
using StreamDetect.Training.Rocket;
using StreamDetect.Training.Torch;
using static TorchSharp.torch;

namespace StreamDetect.Training.Experiments;

/// <summary>Plain MiniROCKET with ridge, on sets for which Dempster and others published its accuracy.</summary>
internal static class UcrExperiment
{
    private const string TrainingSuffix = "_TRAIN.tsv";
    private const int Features = 10_000;

    public static Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "Holds NAME_TRAIN.tsv and NAME_TEST.tsv, at any depth." };
        var seeds = NumberOption.Within("--seeds", "Runs of each set, with the seeds from 1.", 10, 1, 1000);
        var command = new Command("ucr", "Measures MiniROCKET's accuracy on sets of the UCR archive.") { folder, seeds };
        command.SetAction((call, cancellation) => Task.Run(() => Run(call.GetRequiredValue(folder), call.GetValue(seeds), cancellation), cancellation));
        return command;
    }

    /// <summary>One ridge fit for each class against the rest. They share the penalty of least leave-one-out error in all.</summary>
    public static double Accuracy(UcrSet training, UcrSet test, int seed)
    {
        using var scope = NewDisposeScope();
        var features = RocketFit.Fit(training.Series, 1, Features, new Random(seed));
        var table = ScaledTable.Of(Transform(training));
        var unseen = (Transform(test) - tensor(table.Mean)) / tensor(table.Scale);
        string[] classes = [.. training.Labels.Distinct()];
        Tensor[] targets = [.. classes.Select(name => tensor(training.Labels.Select(label => label == name ? 1.0 : -1.0).ToArray()))];
        var errors = targets.Select(target => Ridge.Fit(table.Values, target).MeanSquaredErrors).ToArray();
        var alpha = Ridge.Alphas.Index().MinBy(entry => errors.Sum(own => own[entry.Index]) is var sum && double.IsFinite(sum) ? sum : double.MaxValue).Item;
        var decisions = stack([.. targets.Select(target => Ridge.Fit(table.Values, target, alpha)).Select(fit => unseen.matmul(tensor(fit.Coefficients)) + fit.Intercept)], 1);
        return decisions.argmax(1).ToDoubles().Zip(test.Labels).Average(pair => classes[(int)pair.First] == pair.Second ? 1 : 0);

        Tensor Transform(UcrSet set) => tensor(RocketFit.Transform(features, set.Series, 1), [set.Series.Length, features.Length]).to_type(ScalarType.Float64);
    }

    private static void Run(string folder, int seeds, CancellationToken cancellation)
    {
        var files = Directory.Exists(folder) ? Directory.GetFiles(folder, $"*{TrainingSuffix}", SearchOption.AllDirectories) : throw new StreamDetectException($"{folder}: no such folder.");
        if (files.Length == 0)
        {
            throw new StreamDetectException($"{folder}: no file here is named NAME{TrainingSuffix}.");
        }

        TorchRuntime.Start(1, 1);
        foreach (var file in files.Order(StringComparer.Ordinal))
        {
            var stem = file[..^TrainingSuffix.Length];
            var training = UcrSet.Read(file);
            if (training.Labels.Distinct().Count() < 2)
            {
                throw new StreamDetectException($"{file}: training needs two or more classes.");
            }

            var test = UcrSet.Read($"{stem}_TEST.tsv", training.Series[0].Length);
            var accuracies = new List<double>();
            while (accuracies.Count < seeds)
            {
                cancellation.ThrowIfCancellationRequested();
                accuracies.Add(Accuracy(training, test, accuracies.Count + 1));
            }

            Console.WriteLine(PlainText.OneLine(
                $"{Path.GetFileName(stem)}: accuracy {accuracies.Average():0.0000} ({accuracies.Min():0.0000} to {accuracies.Max():0.0000}, seeds 1 to {seeds})"));
        }
    }
}
