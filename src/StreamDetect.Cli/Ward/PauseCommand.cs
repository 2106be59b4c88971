using System.CommandLine;
using StreamDetect.CommandLine;
using StreamDetect.V1;

namespace StreamDetect.Cli.Ward;

internal static class PauseCommand
{
    private static readonly int LongestSeconds = (int)Alarms.AudioPause.Longest.TotalSeconds;

    public static Command Create()
    {
        var bed = new Argument<string>("BED") { Description = "Without it, the whole ward.", Arity = ArgumentArity.ZeroOrOne };
        var seconds = PositiveOption.Whole("--seconds", "S", $"How long, up to {LongestSeconds}.", LongestSeconds, usual: LongestSeconds);
        var server = DaemonAddress.Option();
        var command = new Command("pause", "Pause the sound of the alarms that are sounding now, in the name of the system's user.") { bed, seconds, server };
        command.Validators.Add(given =>
        {
            // A script's unset variable must not silence the ward.
            if (given.GetResult(bed)?.Tokens is [{ Value.Length: 0 }])
            {
                given.AddError("The bed's name is empty. Leave it out to pause the whole ward.");
            }
        });
        command.SetAction((call, stop) =>
            RunAsync(call.GetValue(server)!, new() { Bed = call.GetValue(bed) ?? "", Seconds = call.GetValue(seconds)!.Value, User = Environment.UserName }, stop));
        return command;
    }

    private static async Task RunAsync(Uri server, PauseAudioRequest request, CancellationToken stop)
    {
        var place = request.Bed.Length > 0 ? request.Bed : "the ward";
        var paused = await DaemonClient.CallAsync(
            server, $"pause {place}", (channel, options) => new AlarmService.AlarmServiceClient(channel).PauseAudioAsync(request, options).ResponseAsync, stop);
        var lines = paused.Alarms.Select(alarm => $"The {AlarmLine.Words(alarm.Kind)} alarm {alarm.Id} ({AlarmLine.Place(alarm.Bed)}) is paused for {request.Seconds} s.");
        foreach (var line in lines.DefaultIfEmpty($"No alarm is sounding on {place}, so nothing is paused."))
        {
            Report.Line(line);
        }
    }
}
