using System.CommandLine;

namespace StreamDetect.Cli.Files;

internal static class FileCommands
{
    public static IEnumerable<Command> All() => [];
}
