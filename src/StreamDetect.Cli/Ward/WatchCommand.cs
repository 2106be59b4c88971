using System.CommandLine;
using StreamDetect.CommandLine;

namespace StreamDetect.Cli.Ward;

internal static class WatchCommand
{
    public static Command Create()
    {
        var server = DaemonAddress.Option();
        var from = new Option<ulong?>("--from")
        {
            Description = "Start after this event; 0 gives the whole journal. Without it, start with the active alarms.",
            HelpName = "SEQUENCE",
        };
        var json = new Option<bool>("--json") { Description = "Print one event a line as JSON, spikes included." };
        var command = new Command("watch", "Show a daemon's alarms as they come.") { server, from, json };
        command.SetAction((call, stop) =>
        {
            var asJson = call.GetValue(json);
            return new AlarmWatcher(call.GetValue(server)!, call.GetValue(from), withSpikes: asJson, asJson ? AlarmLine.PrintJson : AlarmLine.Print).RunAsync(stop);
        });
        return command;
    }
}
