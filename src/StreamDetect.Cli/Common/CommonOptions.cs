using System.CommandLine;

namespace StreamDetect.Cli;

/// <summary>The options and arguments that several commands have.</summary>
internal static class CommonOptions
{
    public static Option<bool> Json() => new("--json") { Description = "Print JSON." };

    public static Option<string> Stream() => new("--stream") { Description = "Which stream to read, in a file that holds several.", HelpName = "NAME" };

    public static Argument<string> Bed() => new("BED") { Description = "The bed's name." };

    public static Argument<string> SeizureAlarm() => new("ALARM") { Description = "The seizure alarm's id, as watch shows it." };
}
