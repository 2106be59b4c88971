using System.CommandLine;

namespace StreamDetect.Cli.Streams;

internal static class StreamCommands
{
    public static IEnumerable<Command> All() => [ReplayCommand.Create(), StreamsCommand.Create()];
}
