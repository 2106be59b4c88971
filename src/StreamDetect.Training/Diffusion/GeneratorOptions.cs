using System.CommandLine;
using StreamDetect.Training.Commands;

namespace StreamDetect.Training.Diffusion;

internal sealed class GeneratorOptions : PresetOptions<GeneratorSettings>
{
    private static readonly GeneratorSettings Small = new();

    public GeneratorOptions(Command command)
        : base(command, Small, GeneratorSettings.Paper)
    {
        Add(NumberOption.Within("--width", "Features in each layer of the generator.", Small.Width, 1, 1024), (settings, value) => settings with { Width = value });
        Add(NumberOption.Within("--blocks", "The generator's residual blocks.", Small.Blocks, 1, 48), (settings, value) => settings with { Blocks = value });
        Add(NumberOption.Within("--updates", "Batches that the generator trains on.", Small.Updates, 1, 100_000_000), (settings, value) => settings with { Updates = value });
        Add(
            NumberOption.Within("--sampling-steps", "Steps from noise to a sample. 1000 is DDPM, and fewer is DDIM.", Small.SamplingSteps, 1, LinearBetas.Usual.Steps),
            (settings, value) => settings with { SamplingSteps = value });
    }
}
