using System.CommandLine;

namespace StreamDetect.Cli.Ward;

internal static class WardCommands
{
    public static IEnumerable<Command> All() =>
        [DemoCommand.Create(), ServeCommand.Create(), WatchCommand.Create(), AckCommand.Create(), PauseCommand.Create(), ReviewCommand.Create()];
}
