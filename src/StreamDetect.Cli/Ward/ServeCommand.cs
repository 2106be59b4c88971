using System.CommandLine;
using StreamDetect.Lsl;
using StreamDetect.Server;
using StreamDetect.Server.Settings;

namespace StreamDetect.Cli.Ward;

internal static class ServeCommand
{
    public static Command Create()
    {
        var config = new Option<string>("--config") { Description = "A JSON settings file, read after the shipped appsettings.json.", HelpName = "FILE" };
        var data = new Option<string>("--data") { Description = "The journal's folder. By default ~/.local/share/streamdetect.", HelpName = "DIR" };
        var command = new Command("serve", "Run the daemon. With no beds configured, each EEG stream that it finds becomes a bed.") { config, data };
        command.SetAction((call, stop) =>
        {
            var settings = DaemonSettings.Load(call.GetValue(config));
            settings = call.GetValue(data) is { Length: > 0 } folder ? settings with { DataDirectory = folder } : settings;
            return Daemon.RunAsync(settings, LslConfig.Load(), onReady: null, stop);
        });
        return command;
    }
}
