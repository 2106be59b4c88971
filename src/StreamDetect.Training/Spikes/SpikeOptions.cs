using System.CommandLine;
using System.CommandLine.Parsing;
using StreamDetect.Signal;
using StreamDetect.Training.Commands;

namespace StreamDetect.Training.Spikes;

internal sealed class SpikeOptions : PresetOptions<SpikeSettings>
{
    private static readonly string[] PerChannelOnly = ["--simulated", "--false-per-hour"];

    private readonly Option<string> montage = new("--montage")
    {
        Description = "Fixed bipolar channels, such as 'LA1-LA2,LA2-LA3'. The network then sees them all at once, and gives one score a window.",
    };

    public SpikeOptions(Command command)
        : base(command, new SpikeSettings(), SpikeSettings.Paper)
    {
        command.Add(montage);
        var usual = new SpikeSettings();
        var stride = new Option<int>("--stride") { Description = "Samples in one step. 1 is the published network.", DefaultValueFactory = _ => usual.Stride };
        Add(NumberOption.Within("--width", "Features in each layer.", usual.Width, 1, 1024), (settings, value) => settings with { Width = value });
        Add(NumberOption.Within("--blocks", "Residual blocks. Each doubles the dilation.", usual.Blocks, 1, 9), (settings, value) => settings with { Blocks = value });
        Add(stride.AcceptOnlyFromAmong("1", "2", "4", "8", "16", "32"), (settings, value) => settings with { Stride = value });
        Add(ChoiceOption.Of("--loss", "The loss. Each has its own number of negatives.", usual.Loss), (settings, value) => settings with { Loss = value });
        Add(ChoiceOption.Of("--sampling", "How an epoch's negatives are drawn.", usual.Sampling), (settings, value) => settings with { Sampling = value });
        Add(NumberOption.Within("--epochs", "Epochs after the warm-up.", usual.Epochs, 1, 10_000), (settings, value) => settings with { Epochs = value });
        Add(NumberOption.Within("--batch-size", "Examples in one step of SGD.", usual.BatchSize, 1, 65_536), (settings, value) => settings with { BatchSize = value });
        Add(NumberOption.Within("--learning-rate", "The first epoch's learning rate.", usual.LearningRate, 1e-5, 1), (settings, value) => settings with { LearningRate = value });
        Add(
            NumberOption.Within("--patience", "Stop after this many epochs without a better validation F1, and keep the best. 0 never stops early.", 0, 0, 10_000),
            (settings, value) => value == 0 ? settings : settings with { Patience = value, Keep = KeptWeights.Best });
        Add(
            ChoiceOption.Of("--keep", "The weights to keep: the best epoch on other patients, the last, or the mean of the last third.", usual.Keep),
            (settings, value) => settings with { Keep = value });
        Add(
            NumberOption.Within("--simulated", "Simulated patients with sporadic spikes to add to the training data, and as many asleep without.", usual.SimulatedPatients, 0, 10_000),
            (settings, value) => settings with { SimulatedPatients = value });
        Add(
            NumberOption.Within("--folds", "Folds of the cross-validation that gives the threshold and the results. With a montage, one tests and one validates.", usual.Folds, 2, 100),
            (settings, value) => settings with { Folds = value });
        Add(
            NumberOption.Within("--false-per-hour", "The most false spikes that the threshold may allow on a dataset without marks.", usual.FalseSpikesPerHour, 0, 100_000),
            (settings, value) => settings with { FalseSpikesPerHour = value });
        Add(NumberOption.Seed(), (settings, value) => settings with { Seed = value });
        Add(NumberOption.Threads(), (settings, value) => settings with { Threads = value });
    }

    public override SpikeSettings Read(ParseResult call)
    {
        var settings = base.Read(call);
        if (call.GetValue(montage) is { } channels)
        {
            settings = settings with { Montage = Montage.Parse(channels).ToString() };
        }

        if (settings.Montage is not null && PerChannelOnly.Any(name => call.GetResult(name) is OptionResult { Implicit: false }))
        {
            throw new StreamDetectException("--simulated and --false-per-hour do not go with a fixed montage.");
        }

        return settings is { Patience: not null, Keep: not KeptWeights.Best } ? throw new StreamDetectException("--patience needs --keep best.") : settings;
    }
}
