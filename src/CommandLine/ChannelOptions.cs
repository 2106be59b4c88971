using System.CommandLine;
using StreamDetect.Signal;

namespace StreamDetect.CommandLine;

/// <summary>--channels and --unit, for every command that reads recordings.</summary>
internal static class ChannelOptions
{
    private const string Channels = "--channels";
    private const string Unit = "--unit";

    public static Command WithChannelOptions(this Command command)
    {
        command.Options.Add(Create(Channels, "LIST", $"What the channels are, {ChannelMap.Examples}. A - leaves one out.", ChannelMap.None.WithChannels));
        command.Options.Add(Create(Unit, "UNIT", "What the EEG's values are really in: V, mV, uV, nV, or the microvolts in one count.", ChannelMap.None.WithUnit));
        return command;
    }

    public static ChannelMap GetChannelMap(this ParseResult call) =>
        (call.GetValue<ChannelMap>(Channels) ?? ChannelMap.None) with { MicrovoltsPerValue = call.GetValue<ChannelMap>(Unit)?.MicrovoltsPerValue };

    private static Option<ChannelMap> Create(string name, string helpName, string description, Func<string, ChannelMap> parse) => new(name)
    {
        Description = description,
        HelpName = helpName,
        CustomParser = given =>
        {
            try
            {
                return parse(given.Tokens[0].Value);
            }
            catch (FormatException fault)
            {
                given.AddError(PlainText.OneLine($"{name} {fault.Message}."));
                return null;
            }
        },
    };
}
