using System.CommandLine;
using StreamDetect.CommandLine;
using StreamDetect.Detection;
using StreamDetect.Signal;
using StreamDetect.Training.Classifiers;
using StreamDetect.Training.Commands;
using StreamDetect.Training.Data;
using StreamDetect.Training.Discharges;
using StreamDetect.Training.Spikes;
using StreamDetect.Training.Torch;

namespace StreamDetect.Training.Diffusion;

internal static class GeneratorCommand
{
    private const int Parts = 5;

    public static Command Create()
    {
        var data = SpikeCommand.Data();
        var type = new Option<string>("--type") { Description = "The event type to learn. Needed if the data has several." }.AcceptOnlyFromAmong([.. EventTypes.Positive]);
        var (count, seed, threads) = (SampleCommand.Count(), NumberOption.Seed(), NumberOption.Threads());
        var command = new Command("generator", "Trains a diffusion model that makes synthetic spikes, and checks its samples on a fifth of the patients.") { data, type, count, seed, threads };
        var (output, options) = (new ModelOutputOptions(command), new GeneratorOptions(command));
        command.SetAction((call, cancellation) => Task.Run(
            () =>
            {
                var (job, bad) = (new Job(options.Read(call), output.Read(call), call.GetValue(count), call.GetValue(seed), call.GetValue(threads)), new BadFiles());
                var windows = DischargeWindows.Read(call.GetRequiredValue(data), job.Seed, map: call.GetChannelMap(), bad: bad, cancellation: cancellation);
                Run(job, windows, ChooseType(call.GetValue(type), windows), cancellation);
                return bad.ExitCode;
            },
            cancellation));
        return command.WithChannelOptions();
    }

    private static string ChooseType(string? asked, List<DischargeWindow> windows)
    {
        string[] found = [.. windows.Where(window => window.IsPositive).Select(window => window.EventType).Distinct().Order(StringComparer.Ordinal)];
        var type = asked ?? found switch
        {
            [] => throw new StreamDetectException("The data has no marked discharge."),
            [var only] => only,
            _ => throw new StreamDetectException($"A generator learns one event type. Choose with --type among {string.Join(", ", found)}."),
        };
        return PatientParts.Count(windows.Where(window => window.EventType == type)) is var patients and < 2
            ? throw new StreamDetectException($"A generator needs 2 patients with {type} marks, one of them to check it, and the data has {patients}.")
            : type;
    }

    private static void Run(Job job, List<DischargeWindow> windows, string type, CancellationToken cancellation)
    {
        var random = new Random(job.Seed);
        var parts = PatientParts.Deal(windows, Parts, IsOfType, random);
        DischargeWindow[] training = [.. parts.Skip(1).SelectMany(part => part)], discharges = [.. training.Where(IsOfType)];

        // FID needs a classifier, which is trained last.
        ClassifierTrainer.RequireBothClasses(training, "training");
        ClassifierTrainer.RequireBothClasses(parts[0], "held-out");
        TorchRuntime.Start(job.Threads, job.Seed);
        var generator = Terminal.WithProgress("Training", progress => GeneratorTrainer.Train(job.Settings, discharges, job.Seed, progress, cancellation));
        var credited = job.Output.Complete(
            new ModelCard { Name = "generator", Task = ModelTask.Spike, Input = DischargeWindows.Input }, discharges.Select(window => window.Dataset));
        generator = generator with { Card = generator.Card with { TrainingData = credited.TrainingData, Limits = credited.Limits } };

        // Written now as well, so that a stop during the checks does not cost the training.
        generator.Write(job.Output.Path);
        var samples = generator.Sample(job.Count, job.Seed, job.Threads, cancellation);
        SampleFiles.Write(job.Output.Folder, $"{Path.GetFileNameWithoutExtension(job.Output.Path)}.samples", type, samples, discharges, random);

        using var inception = ClassifierTrainer.Train(new ClassifierSettings { Threads = job.Threads }, training, parts[0], job.Seed, null, cancellation);
        var quality = SampleQuality.Measure(generator, samples, discharges, [.. parts[0].Where(IsOfType)], inception.Features, random);
        (generator with { Card = generator.Card with { Quality = quality } }).Write(job.Output.Path);
        Console.WriteLine($"Trained on {discharges.Length} {type} windows of {generator.Card.Patients.Count} patients.");
        Console.WriteLine(string.Join('\n', quality?.Describe() ?? []));
        if (quality is null or { Copying.Copies: > 0 })
        {
            Terminal.Warn($"{(quality is null ? "There are too few windows to check the samples." : "Some samples are copies.")} Treat the generator and its samples as patients' EEG.");
        }

        bool IsOfType(DischargeWindow window) => window.EventType == type;
    }

    private sealed record Job(GeneratorSettings Settings, ModelOutput Output, int Count, int Seed, int Threads);
}
