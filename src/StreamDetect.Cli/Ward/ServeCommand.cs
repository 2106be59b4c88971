using System.CommandLine;
using StreamDetect.Lsl;
using StreamDetect.Server;

namespace StreamDetect.Cli.Ward;

internal static class ServeCommand
{
    public static Command Create()
    {
        var command = new Command("serve", "Run the daemon. With no beds configured, each EEG stream that it finds becomes a bed.");
        var settings = new SettingsOptions(command);
        command.SetAction((call, stop) => Daemon.RunAsync(settings.Load(call), LslConfig.Load(), onReady: null, stop));
        return command;
    }
}
