using System.CommandLine;

namespace StreamDetect.Cli.Clips;

internal static class ClipCommands
{
    public static IEnumerable<Command> All() => [];
}
