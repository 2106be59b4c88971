using System.CommandLine;
using System.Numerics;
using StreamDetect.CommandLine;
using StreamDetect.Detection;
using StreamDetect.Signal;

namespace StreamDetect.Training.Spikes;

internal static class SpikeCommand
{
    public static Command Create()
    {
        var defaults = new SpikeSettings();
        var data = new Argument<string[]>("DATA") { Description = "SzCORE trees. Their ied rows mark the spikes; the rest counts as free of them.", Arity = ArgumentArity.OneOrMore };
        var output = new Option<string>("--output") { Description = "The model file to write.", Required = true };
        var width = Number("--width", "Features in each layer.", defaults.Width, 1, 1024);
        var blocks = Number("--blocks", "Residual blocks. Each doubles the dilation.", defaults.Blocks, 1, 9);
        var stride = new Option<int>("--stride") { Description = "Samples in one step. 1 is the published network.", DefaultValueFactory = _ => defaults.Stride }
            .AcceptOnlyFromAmong("1", "2", "4", "8", "16", "32");
        var epochs = Number("--epochs", "Epochs after the warm-up.", defaults.Epochs, 1, 10_000);
        var rate = Number("--learning-rate", "The first epoch's learning rate.", defaults.LearningRate, 1e-5, 1);
        var simulated = Number("--simulated", "Simulated patients with sporadic spikes to add to the training data.", defaults.SimulatedPatients, 0, 10_000);
        var folds = Number("--folds", "Folds of the cross-validation that gives the threshold and the results.", defaults.Folds, 2, 100);
        var falseRate = Number("--false-per-hour", "The most false spikes that the threshold may allow on a dataset without marks.", defaults.FalseSpikesPerHour, 0, 100_000);
        var seed = Number("--seed", "Decides the folds, the first weights and every draw.", defaults.Seed, 0, int.MaxValue);
        var threads = Number("--threads", "Threads for libtorch.", defaults.Threads, 1, 1024);
        var credits = new Option<string[]>("--credit") { Description = "For the card: 'DATASET|CREDIT|LICENCE'. May be repeated." };
        var limits = new Option<string[]>("--limit") { Description = "For the card: a limit of the model. May be repeated." };
        var command = new Command("spike", "Trains a spike detector: Wang's SC network with the SaSu loss.")
        {
            data, output, width, blocks, stride, epochs, rate, simulated, folds, falseRate, seed, threads, credits, limits,
        };
        command.SetAction((call, cancellation) => Task.Run(
            () =>
            {
                var settings = new SpikeSettings
                {
                    Width = call.GetValue(width),
                    Blocks = call.GetValue(blocks),
                    Stride = call.GetValue(stride),
                    Epochs = call.GetValue(epochs),
                    LearningRate = call.GetValue(rate),
                    SimulatedPatients = call.GetValue(simulated),
                    Folds = call.GetValue(folds),
                    FalseSpikesPerHour = call.GetValue(falseRate),
                    Seed = call.GetValue(seed),
                    Threads = call.GetValue(threads),
                };
                Train(settings, call.GetRequiredValue(data), call.GetRequiredValue(output), [.. (call.GetValue(credits) ?? []).Select(ParseCredit)], call.GetValue(limits) ?? [], cancellation);
            },
            cancellation));
        return command;
    }

    private static void Train(SpikeSettings settings, string[] folders, string output, DataCredit[] credits, string[] limits, CancellationToken cancellation)
    {
        RequireWritable(output);
        var patients = Terminal.WithProgress("Reading", progress => Patient.Load(folders, progress, cancellation));
        var uncredited = patients.Select(patient => patient.DatasetName).Except(credits.Select(credit => credit.Name));
        var (graph, card) = new SpikeTraining(settings, cancellation).Run(patients, new ModelCard
        {
            Name = "spike",
            Task = ModelTask.Spike,
            Description = FormattableString.Invariant(
                $"The SC network and SaSu loss of Wang and others, \"iEDeaL\", on one channel at a time. Width {settings.Width}, {settings.Blocks} blocks, stride {settings.Stride}, {settings.Epochs} epochs at {settings.LearningRate}, {settings.SimulatedPatients} simulated patients, seed {settings.Seed}."),
            Input = SpikeSettings.Input,
            TrainingData = [.. credits, .. uncredited.Select(name => new DataCredit(name, "not stated", "not stated"))],
            Limits = ["Research software, not a certified medical device.", .. limits],
        });
        ModelFile.Write(graph, card, output);
        foreach (var result in card.Results)
        {
            Console.WriteLine(PlainText.OneLine($"{result.Name}: {result.Value} ({result.Method})"));
        }
    }

    // Finds out now, and not after hours of training.
    private static void RequireWritable(string output)
    {
        if (string.IsNullOrWhiteSpace(output) || Directory.Exists(output) || Path.EndsInDirectorySeparator(output))
        {
            throw new StreamDetectException($"--output must name a file, and '{output}' does not.");
        }

        var folder = Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(output))!);
        File.Create(Path.Combine(folder.FullName, Path.GetRandomFileName()), 1, FileOptions.DeleteOnClose).Dispose();
    }

    private static DataCredit ParseCredit(string text) => text.Split('|', StringSplitOptions.TrimEntries) is [var name, var credit, var licence]
        ? new DataCredit(name, credit, licence)
        : throw new StreamDetectException($"--credit takes 'DATASET|CREDIT|LICENCE', not '{text}'.");

    private static Option<T> Number<T>(string name, string description, T usual, T lowest, T highest)
        where T : struct, INumber<T> => new(name)
        {
            Description = description,
            DefaultValueFactory = _ => usual,
            CustomParser = result =>
            {
                if (!T.TryParse(result.Tokens[0].Value, null, out var value) || !(value >= lowest && value <= highest))
                {
                    result.AddError($"{name} takes a number from {lowest} to {highest}, not '{result.Tokens[0].Value}'.");
                }

                return value;
            },
        };
}
