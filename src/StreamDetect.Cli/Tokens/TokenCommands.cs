using System.CommandLine;

namespace StreamDetect.Cli.Tokens;

internal static class TokenCommands
{
    public static IEnumerable<Command> All() => [];
}
