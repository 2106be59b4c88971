using System.CommandLine;
using StreamDetect.Training.Commands;

namespace StreamDetect.Training.Diffusion;

/// <summary>The options that make up <see cref="GeneratorSettings"/>: a preset, and whatever the call changes in it.</summary>
internal sealed class GeneratorOptions
{
    private static readonly GeneratorSettings Usual = new();

    private readonly Option<Preset> preset = ChoiceOption.Of("--preset", "The settings that the other options change. The defaults shown are those of 'small'.", Preset.Small);
    private readonly Option<int> width = NumberOption.Within("--width", "Features in each layer of the generator.", Usual.Width, 1, 1024);
    private readonly Option<int> blocks = NumberOption.Within("--blocks", "The generator's residual blocks.", Usual.Blocks, 1, 48);
    private readonly Option<int> updates = NumberOption.Within("--updates", "Batches that the generator trains on.", Usual.Updates, 1, 100_000_000);
    private readonly Option<int> samplingSteps = NumberOption.Within(
        "--sampling-steps", "Steps from noise to a sample. 1000 is DDPM, and fewer is DDIM.", Usual.SamplingSteps, 1, LinearBetas.Usual.Steps);

    public GeneratorOptions(Command command)
    {
        foreach (var option in (Option[])[preset, width, blocks, updates, samplingSteps])
        {
            command.Add(option);
        }
    }

    public bool IsPaper(ParseResult call) => call.Given(preset) == Preset.Paper;

    public GeneratorSettings Read(ParseResult call)
    {
        var start = IsPaper(call) ? GeneratorSettings.Paper : Usual;
        return start with
        {
            Width = call.Given(width) ?? start.Width,
            Blocks = call.Given(blocks) ?? start.Blocks,
            Updates = call.Given(updates) ?? start.Updates,
            SamplingSteps = call.Given(samplingSteps) ?? start.SamplingSteps,
        };
    }
}
