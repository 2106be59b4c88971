using System.CommandLine;
using StreamDetect.CommandLine;
using StreamDetect.Detection;
using StreamDetect.Training.Commands;

namespace StreamDetect.Training.Spikes;

internal static class SpikeCommand
{
    public static Command Create()
    {
        var defaults = new SpikeSettings();
        var data = new Argument<string[]>("DATA") { Description = "SzCORE trees. Their ied rows mark the spikes; the rest counts as free of them.", Arity = ArgumentArity.OneOrMore };
        var width = NumberOption.Within("--width", "Features in each layer.", defaults.Width, 1, 1024);
        var blocks = NumberOption.Within("--blocks", "Residual blocks. Each doubles the dilation.", defaults.Blocks, 1, 9);
        var stride = new Option<int>("--stride") { Description = "Samples in one step. 1 is the published network.", DefaultValueFactory = _ => defaults.Stride }
            .AcceptOnlyFromAmong("1", "2", "4", "8", "16", "32");
        var epochs = NumberOption.Within("--epochs", "Epochs after the warm-up.", defaults.Epochs, 1, 10_000);
        var rate = NumberOption.Within("--learning-rate", "The first epoch's learning rate.", defaults.LearningRate, 1e-5, 1);
        var simulated = NumberOption.Within("--simulated", "Simulated patients with sporadic spikes to add to the training data.", defaults.SimulatedPatients, 0, 10_000);
        var folds = NumberOption.Within("--folds", "Folds of the cross-validation that gives the threshold and the results.", defaults.Folds, 2, 100);
        var falseRate = NumberOption.Within("--false-per-hour", "The most false spikes that the threshold may allow on a dataset without marks.", defaults.FalseSpikesPerHour, 0, 100_000);
        var keep = ChoiceOption.Of("--keep", "The weights to keep: the best epoch on other patients, the last, or the mean of the last third.", defaults.Keep);
        var seed = NumberOption.Seed();
        var threads = NumberOption.Threads();
        var command = new Command("spike", "Trains a spike detector: Wang's SC network with the SaSu loss.")
        {
            data, width, blocks, stride, epochs, rate, simulated, folds, falseRate, keep, seed, threads,
        };
        var output = new ModelOutputOptions(command);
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
                    Keep = call.Given(keep) ?? defaults.Keep,
                    Seed = call.GetValue(seed),
                    Threads = call.GetValue(threads),
                };
                Train(settings, call.GetRequiredValue(data), output.Read(call), cancellation);
            },
            cancellation));
        return command;
    }

    private static void Train(SpikeSettings settings, string[] folders, ModelOutput output, CancellationToken cancellation)
    {
        var patients = Terminal.WithProgress("Reading", progress => Patient.Load(folders, progress, cancellation));
        var draft = new ModelCard
        {
            Name = "spike",
            Task = ModelTask.Spike,
            Description = FormattableString.Invariant(
                $"The SC network and SaSu loss of Wang and others, \"iEDeaL\", on one channel at a time. Width {settings.Width}, {settings.Blocks} blocks, stride {settings.Stride}, {settings.Epochs} epochs at {settings.LearningRate}, {settings.SimulatedPatients} simulated patients, seed {settings.Seed}."),
            Input = SpikeSettings.Input,
        };
        var (graph, card) = new SpikeTraining(settings, cancellation).Run(patients, output.Complete(draft, patients.Select(patient => patient.DatasetName)));
        ModelFile.Write(graph, card, output.Path);
        ModelOutput.PrintResults(card);
    }
}
