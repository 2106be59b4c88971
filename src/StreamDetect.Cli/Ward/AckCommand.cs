using System.CommandLine;
using StreamDetect.CommandLine;
using StreamDetect.V1;

namespace StreamDetect.Cli.Ward;

internal static class AckCommand
{
    public static Command Create()
    {
        var alarm = new Argument<string>("ALARM") { Description = "The alarm's id, as watch shows it." };
        var server = DaemonAddress.Option();
        var command = new Command("ack", "Acknowledge an alarm in the name of the system's user.") { alarm, server };
        command.SetAction((call, stop) => RunAsync(call.GetValue(server)!, call.GetValue(alarm)!, stop));
        return command;
    }

    private static async Task RunAsync(Uri server, string id, CancellationToken stop)
    {
        var request = new AcknowledgeAlarmRequest { AlarmId = id.Trim(), User = Environment.UserName };
        var alarm = (await DaemonClient.CallAsync(
            server, $"acknowledge {id}", (channel, options) => new AlarmService.AlarmServiceClient(channel).AcknowledgeAlarmAsync(request, options).ResponseAsync, stop)).Alarm;
        var state = alarm.Acknowledgement is not { } seen ? "has already cleared"
            : alarm.Active ? $"is acknowledged by {seen.User}, and stays while its cause does"
            : $"is acknowledged by {seen.User}, and has cleared";
        Report.Line($"The {AlarmLine.Words(alarm.Kind)} alarm {alarm.Id} {state}.");
    }
}
