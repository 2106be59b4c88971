using System.CommandLine;

namespace StreamDetect.Cli.Files;

internal static class FileCommands
{
    public static IEnumerable<Command> All() => [DetectCommand.Create(), ScoreCommand.Create(), InspectCommand.Create()];

    public static Option<bool> JsonOption() => new("--json") { Description = "Print JSON." };

    public static Option<string> StreamOption() => new("--stream") { Description = "Which stream to read, in a file that holds several.", HelpName = "NAME" };
}
