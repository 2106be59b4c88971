using System.CommandLine;
using StreamDetect.CommandLine;
using StreamDetect.Signal;
using StreamDetect.Training.Commands;
using StreamDetect.Training.Spikes;

namespace StreamDetect.Training.Experiments;

/// <summary>The comparisons in tables 3 and 5 of Wang and others, "iEDeaL".</summary>
internal static class ImbalanceExperiments
{
    private static readonly (string Name, LossKind Kind)[] LossNames =
    [
        ("BCE", LossKind.Bce), ("bBCE", LossKind.BBce), ("wBCE", LossKind.WBce), ("ewBCE", LossKind.EwBce), ("Focal", LossKind.Focal), ("SF", LossKind.Sf), ("SaSu", LossKind.SaSu),
    ];

    public static Command Losses() => Create(
        "losses",
        "Compares SaSu with six other losses, as spikes grow rarer.",
        [.. LossNames.Select(loss => new Contender(loss.Name, (settings, _) => settings with { Loss = loss.Kind }))]);

    public static Command Sampling() => Create(
        "sampling",
        "Compares SEAsam with random draws, when an epoch may use only a share of the negatives.",
        [
            .. from percent in (int[])[3, 10, 30]
               from sampler in ((string Name, SamplingKind Kind)[])[("Random", SamplingKind.Random), ("SEAsam", SamplingKind.SeaSam)]
               select new Contender($"{sampler.Name}, {percent}%", (settings, ratio) => settings with { Sampling = sampler.Kind, NegativeRatio = ratio * percent / 100.0 }),
        ]);

    private static Command Create(string name, string description, Contender[] contenders)
    {
        var data = SpikeCommand.Data();
        var output = new Option<string>("--output") { Description = $"The folder for {name}.json, {name}.md and {name}.svg.", Required = true };
        var montage = new Option<string>("--montage") { Description = "The bipolar channels that the network sees.", DefaultValueFactory = _ => SpikeSettings.Paper.Montage! };
        var ratios = new Option<int[]>("--ratio") { Description = "Negatives for each positive. May be repeated.", DefaultValueFactory = _ => [10, 100, 1000] };
        ratios.Validators.Add(result =>
        {
            if (result.Tokens.FirstOrDefault(token => !int.TryParse(token.Value, out var ratio) || ratio < 1) is { } wrong)
            {
                result.AddError($"--ratio takes a whole number from 1, not '{wrong.Value}'.");
            }
        });
        var negatives = NumberOption.Within("--negatives", "The most negative windows to train on. A ratio that needs more takes fewer positives.", 30_000, 1, int.MaxValue);
        var seeds = NumberOption.Within("--seeds", "Runs of each case, with the seeds from 1. Each splits the patients anew.", 3, 1, 1000);
        var epochs = NumberOption.Within("--epochs", "Epochs of each run.", 15, 1, 10_000);
        var width = NumberOption.Within("--width", "Features in each layer.", 8, 1, 1024);
        var blocks = NumberOption.Within("--blocks", "Residual blocks.", 2, 1, 9);
        var threads = NumberOption.Threads();
        var command = new Command(name, description) { data, output, montage, ratios, negatives, seeds, epochs, width, blocks, threads };
        command.SetAction((call, cancellation) => Task.Run(
            () =>
            {
                var plan = new ComparisonPlan(
                    Montage.Parse(call.GetRequiredValue(montage)).ToString(),
                    [.. call.GetRequiredValue(ratios).Distinct().Order()],
                    call.GetValue(negatives),
                    call.GetValue(seeds),
                    call.GetValue(epochs),
                    call.GetValue(width),
                    call.GetValue(blocks),
                    call.GetValue(threads));
                var folder = OutputFolder.Prepare(call.GetRequiredValue(output));
                var patients = Terminal.WithProgress("Reading", progress => Patient.Load(call.GetRequiredValue(data), call.GetChannelMap(), plan.ToSettings().DescribeInput(), progress, cancellation));
                var report = new ComparisonReport(plan, new Comparison(plan, patients, cancellation).Run(contenders));
                report.Write(folder, name);
                Console.Write(report.Table());
            },
            cancellation));
        return command.WithChannelOptions();
    }
}
