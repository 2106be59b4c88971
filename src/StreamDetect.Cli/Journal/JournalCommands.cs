using System.CommandLine;

namespace StreamDetect.Cli.Journal;

internal static class JournalCommands
{
    public static IEnumerable<Command> All() => [];
}
