using System.CommandLine;
using StreamDetect.Training.Commands;

namespace StreamDetect.Training.Intracranial;

/// <summary>The options that make up <see cref="CnnSettings"/>: a preset, and whatever the call changes in it.</summary>
internal sealed class CnnOptions
{
    private static readonly CnnSettings Small = new();

    private readonly Option<Preset> preset = ChoiceOption.Of("--preset", "The CNN's settings that the other options change. The defaults shown are those of 'small'.", Preset.Small);
    private readonly Option<int> kernelChannels = NumberOption.Within("--kernel-channels", "The channels that a kernel of the CNN spans.", Small.KernelChannels, 1, 32);
    private readonly Option<int> kernelSamples = NumberOption.Within("--kernel-samples", "The samples that a kernel of the CNN spans.", Small.KernelSamples, 1, 32);
    private readonly Option<int> filters = NumberOption.Within("--filters", "Filters in the CNN's first stage. Each later stage doubles them.", Small.Filters, 1, 64);
    private readonly Option<int> denseWidth = NumberOption.Within("--dense-width", "Units in the CNN's dense layer.", Small.DenseWidth, 1, 2048);
    private readonly Option<int> epochs = NumberOption.Within("--epochs", "The CNN's passes over its clips.", Small.Epochs, 1, 10_000);
    private readonly Option<double> learningRate = NumberOption.Within("--learning-rate", "The CNN's learning rate.", Small.LearningRate, 1e-7, 1);
    private readonly Option<int> threads = NumberOption.Threads();

    public CnnOptions(Command command) => Array.ForEach(All, command.Add);

    private Option[] All => [preset, kernelChannels, kernelSamples, filters, denseWidth, epochs, learningRate, threads];

    /// <summary>The name of one of these options that the call gives, if any.</summary>
    public string? FindGiven(ParseResult call) => Array.Find(All, option => call.GetResult(option) is { Implicit: false })?.Name;

    public CnnSettings Read(ParseResult call)
    {
        var settings = call.Given(preset) == Preset.Paper ? CnnSettings.Paper : Small;
        return settings with
        {
            KernelChannels = call.Given(kernelChannels) ?? settings.KernelChannels,
            KernelSamples = call.Given(kernelSamples) ?? settings.KernelSamples,
            Filters = call.Given(filters) ?? settings.Filters,
            DenseWidth = call.Given(denseWidth) ?? settings.DenseWidth,
            Epochs = call.Given(epochs) ?? settings.Epochs,
            LearningRate = call.Given(learningRate) ?? settings.LearningRate,
            Threads = call.GetValue(threads),
        };
    }
}
