using System.Globalization;
using System.Text.Json;
using StreamDetect.Server.Api;
using StreamDetect.Signal;
using StreamDetect.V1;

namespace StreamDetect.Cli.Ward;

/// <summary>An event as one line, for a person or a program.</summary>
internal static class AlarmLine
{
    public static void PrintJson(WatchAlarmsResponse message) => Console.WriteLine(EventMessage.Json(message));

    public static void Print(WatchAlarmsResponse message)
    {
        if (message.Action is { } action)
        {
            var detail = action.Detail.Length > 0 ? $": {action.Detail}" : "";
            WriteLine(message, $"{"",17} {Place(action.Bed)}  {Words(action.Kind)} by {action.User}{detail}");
        }

        if (message.Alarm is not { } alarm)
        {
            return;
        }

        if (alarm is { Active: true, Acknowledgement: null })
        {
            Console.ForegroundColor = alarm.Priority switch
            {
                AlarmPriority.High => ConsoleColor.Red,
                AlarmPriority.Low => ConsoleColor.Cyan,
                _ => ConsoleColor.Yellow,
            };
        }

        var stars = new string('*', Math.Clamp((int)alarm.Priority, 1, 3));
        WriteLine(message, $"{alarm.Id}  {stars,-3} {Place(alarm.Bed)}  {Words(alarm.Kind)} alarm {Words(message.Change)}: {Describe(message, alarm)}");
        Console.ResetColor();
        if (alarm.Sounding && message.Change is AlarmChange.Raised or AlarmChange.Escalated or AlarmChange.AudioResumed)
        {
            Ring();
        }
    }

    public static void Ring()
    {
        if (!Console.IsErrorRedirected)
        {
            Console.Error.Write('\a');
        }
    }

    public static string Words(Enum value) => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString()).Replace('_', ' ');

    public static string Place(string bed) => bed.Length > 0 ? bed : "daemon";

    private static void WriteLine(WatchAlarmsResponse message, string text) => Console.WriteLine(PlainText.OneLine(string.Create(
        CultureInfo.InvariantCulture, $"{message.Time.ToDateTimeOffset().ToLocalTime():yyyy-MM-dd HH:mm:ss}  {text}{(message.NotStored ? " (not stored)" : "")}")));

    // A watch starts with each active alarm's latest event, so a line that asks for attention also gives the cause.
    private static string Describe(WatchAlarmsResponse message, Alarm alarm) => message.Change switch
    {
        AlarmChange.Acknowledged => $"by {alarm.Acknowledgement?.User}",
        AlarmChange.Ended => alarm.Active ? "still to be acknowledged" : "cleared",
        AlarmChange.AudioPaused when alarm.AudioPause is { } pause => string.Create(
            CultureInfo.InvariantCulture, $"by {pause.User} until {pause.EndTime.ToDateTimeOffset().ToLocalTime():HH:mm:ss}; {Cause(alarm)}"),
        AlarmChange.Reviewed when alarm.Review is { } review => $"{Words(review.Verdict)}, says {review.User}{(review.Comment.Length > 0 ? $": {review.Comment}" : "")}",
        _ => Cause(alarm),
    };

    private static string Cause(Alarm alarm) => alarm.Seizure is not { } seizure ? alarm.Message : string.Create(
        CultureInfo.InvariantCulture, $"from {seizure.OnsetSeconds:0.#} s to {seizure.EndSeconds:0.#} s, score {seizure.Score:0.00}, on {string.Join(", ", seizure.Channels)}");
}
