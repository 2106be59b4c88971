using System.CommandLine;

namespace StreamDetect.Cli.Beds;

internal static class BedCommands
{
    public static IEnumerable<Command> All() => [];
}
