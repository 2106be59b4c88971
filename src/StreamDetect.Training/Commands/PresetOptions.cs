using System.CommandLine;

namespace StreamDetect.Training.Commands;

/// <summary>Options that make up some settings: a preset, and whatever the call changes in it.</summary>
internal abstract class PresetOptions<TSettings>
{
    private readonly Command command;
    private readonly (TSettings Small, TSettings Paper) presets;
    private readonly List<(Option Option, Func<ParseResult, TSettings, TSettings> Apply)> changes = [];
    private readonly Option<Preset> preset = ChoiceOption.Of("--preset", "The settings that the other options change. The defaults shown are those of 'small'.", Preset.Small);

    protected PresetOptions(Command command, TSettings small, TSettings paper)
    {
        (this.command, presets) = (command, (small, paper));
        command.Add(preset);
    }

    private enum Preset
    {
        Small,
        Paper,
    }

    public bool IsPaper(ParseResult call) => call.Given(preset) == Preset.Paper;

    /// <summary>The name of one of these options that the call gives, if any.</summary>
    public string? FindGiven(ParseResult call) =>
        changes.Select(change => change.Option).Prepend(preset).FirstOrDefault(option => call.GetResult(option) is { Implicit: false })?.Name;

    public virtual TSettings Read(ParseResult call) => changes.Aggregate(IsPaper(call) ? presets.Paper : presets.Small, (settings, change) => change.Apply(call, settings));

    protected void Add<T>(Option<T> option, Func<TSettings, T, TSettings> change)
        where T : struct
    {
        command.Add(option);
        changes.Add((option, (call, settings) => call.Given(option) is { } value ? change(settings, value) : settings));
    }
}
