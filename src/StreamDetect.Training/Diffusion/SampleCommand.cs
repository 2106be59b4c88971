using System.CommandLine;
using StreamDetect.CommandLine;
using StreamDetect.Training.Commands;
using StreamDetect.Training.Data;
using StreamDetect.Training.Discharges;

namespace StreamDetect.Training.Diffusion;

internal static class SampleCommand
{
    public static Option<int> Count() => NumberOption.Within("--count", "Samples to draw.", 200, 1, 100_000);

    public static Command Create()
    {
        var model = new Argument<string>("MODEL") { Description = "A file that 'generator' wrote." };
        var data = new Argument<string[]>("DATA") { Description = "Folders of labelled recordings, whose discharges are plotted beside the samples.", Arity = ArgumentArity.ZeroOrMore };
        var output = new Option<string>("--output") { Description = "The folder for samples.tsv and samples.svg.", Required = true };
        var (count, seed, threads) = (Count(), NumberOption.Seed(), NumberOption.Threads());
        var command = new Command("sample", "Draws synthetic spikes from a stored generator.") { model, data, output, count, seed, threads };
        command.SetAction((call, cancellation) => Task.Run(
            () =>
            {
                var (generator, bad) = (Generator.Read(call.GetRequiredValue(model)), new BadFiles());
                var folder = OutputFolder.Prepare(call.GetRequiredValue(output));
                var real = DischargeWindows.Read(call.GetValue(data) ?? [], call.GetValue(seed), map: call.GetChannelMap(), bad: bad, cancellation: cancellation);
                var samples = generator.Sample(call.GetValue(count), call.GetValue(seed), call.GetValue(threads), cancellation);
                SampleFiles.Write(folder, "samples", generator.Card.EventType, samples, real, new Random(call.GetValue(seed)));
                return bad.ExitCode;
            },
            cancellation));
        return command.WithChannelOptions();
    }
}
