using System.CommandLine;
using StreamDetect.CommandLine;
using StreamDetect.V1;

namespace StreamDetect.Cli.Ward;

internal static class ReviewCommand
{
    public static Command Create()
    {
        var alarm = CommonOptions.SeizureAlarm();
        var verdict = new Argument<string>("VERDICT") { Description = "Whether it was a seizure." }.AcceptOnlyFromAmong("true", "false");
        var comment = new Option<string>("--comment") { Description = "What the EEG shows.", HelpName = "TEXT" };
        var server = DaemonAddress.Option();
        var command = new Command("review", "Mark a seizure alarm true or false, in the name of the system's user.") { alarm, verdict, comment, server };
        command.SetAction((call, stop) => RunAsync(
            call.GetValue(server)!,
            new()
            {
                AlarmId = call.GetValue(alarm)!.Trim(),
                Verdict = call.GetValue(verdict) == "true" ? Verdict.TrueAlarm : Verdict.FalseAlarm,
                Comment = call.GetValue(comment) ?? "",
                User = Environment.UserName,
            },
            stop));
        return command;
    }

    private static async Task RunAsync(Uri server, ReviewAlarmRequest request, CancellationToken stop)
    {
        var alarm = (await DaemonClient.CallAsync(
            server, $"review {request.AlarmId}", (channel, options) => new AlarmService.AlarmServiceClient(channel).ReviewAlarmAsync(request, options).ResponseAsync, stop)).Alarm;
        var reminder = alarm.Acknowledgement is null ? " It is still to be acknowledged." : "";
        Report.Line($"The seizure alarm {alarm.Id} is marked as a {AlarmLine.Words(alarm.Review.Verdict)} by {alarm.Review.User}.{reminder}");
    }
}
