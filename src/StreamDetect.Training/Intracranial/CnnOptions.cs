using System.CommandLine;
using StreamDetect.Training.Commands;

namespace StreamDetect.Training.Intracranial;

internal sealed class CnnOptions : PresetOptions<CnnSettings>
{
    private static readonly CnnSettings Small = new();

    public CnnOptions(Command command)
        : base(command, Small, CnnSettings.Paper)
    {
        Add(
            NumberOption.Within("--kernel-channels", "The channels that a kernel of the CNN spans.", Small.KernelChannels, 1, 32),
            (settings, value) => settings with { KernelChannels = value });
        Add(
            NumberOption.Within("--kernel-samples", "The samples that a kernel of the CNN spans.", Small.KernelSamples, 1, 32),
            (settings, value) => settings with { KernelSamples = value });
        Add(
            NumberOption.Within("--filters", "Filters in the CNN's first stage. Each later stage doubles them.", Small.Filters, 1, 64),
            (settings, value) => settings with { Filters = value });
        Add(NumberOption.Within("--dense-width", "Units in the CNN's dense layer.", Small.DenseWidth, 1, 2048), (settings, value) => settings with { DenseWidth = value });
        Add(NumberOption.Within("--epochs", "The CNN's passes over its clips.", Small.Epochs, 1, 10_000), (settings, value) => settings with { Epochs = value });
        Add(NumberOption.Within("--learning-rate", "The CNN's learning rate.", Small.LearningRate, 1e-7, 1), (settings, value) => settings with { LearningRate = value });
        Add(NumberOption.Threads(), (settings, value) => settings with { Threads = value });
    }
}
