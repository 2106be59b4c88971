using System.CommandLine;
using StreamDetect.CommandLine;
using StreamDetect.Detection;
using StreamDetect.Signal;
using StreamDetect.Training.Classifiers;
using StreamDetect.Training.Commands;
using StreamDetect.Training.Data;

namespace StreamDetect.Training.Spikes;

internal static class SpikeCommand
{
    public static Argument<string[]> Data() =>
        new("DATA") { Description = "Folders of labelled recordings. Their ied or spsw rows mark the spikes; the rest counts as free of them.", Arity = ArgumentArity.OneOrMore };

    public static Command Create()
    {
        var data = Data();
        var command = new Command("spike", "Trains a spike detector: Wang's SC network, which resumes after a stop if run again, or one of Zhang's classifiers.") { data };
        var (output, classifiers, options) = (new ModelOutputOptions(command), new ClassifierOptions(command), new SpikeOptions(command));
        command.SetAction((call, cancellation) => Task.Run(
            () => classifiers.Read(call, options.IsPaper(call)) is { } classifier
                ? classifier.Run(call.GetRequiredValue(data), call.GetChannelMap(), output.Read(call), cancellation)
                : Train(options.Read(call), call.GetRequiredValue(data), call.GetChannelMap(), output.Read(call), cancellation),
            cancellation));
        return command.WithChannelOptions();
    }

    private static int Train(SpikeSettings settings, string[] folders, ChannelMap map, ModelOutput output, CancellationToken cancellation)
    {
        var bad = new BadFiles();
        var patients = Terminal.WithProgress("Reading", progress => Patient.Load(folders, map, settings.DescribeInput(), progress, cancellation, bad));
        var checkpoint = Checkpoint.Open($"{output.Path}.checkpoint", settings, patients);
        var draft = output.Complete(
            new ModelCard { Name = "spike", Task = ModelTask.Spike, Description = Describe(settings), Input = settings.DescribeInput() },
            patients.Select(patient => patient.DatasetName));
        var (graph, card) = settings.Montage is null
            ? new SpikeTraining(settings, checkpoint, cancellation).Run(patients, draft)
            : new MontageTraining(settings, checkpoint, cancellation).Run(patients, draft);
        ModelFile.Write(graph, card, output.Path);
        LossCurves.Write(output, checkpoint.Runs);
        checkpoint.Delete();
        ModelOutput.PrintResults(card);
        return bad.ExitCode;
    }

    private static string Describe(SpikeSettings settings) =>
        $"The SC network of Wang and others, \"iEDeaL\", on {(settings.Montage is null ? "one channel at a time" : "a fixed montage")}. "
        + $"Width {settings.Width}, {settings.Blocks} blocks, stride {settings.Stride}, loss {ChoiceOption.Word(settings.Loss)}, {ChoiceOption.Word(settings.Sampling)} sampling, "
        + $"{settings.Epochs} epochs at {settings.LearningRate}, {settings.SimulatedPatients} simulated patients, seed {settings.Seed}.";
}
