using System.Globalization;
using System.Text.Json;
using Google.Protobuf;
using StreamDetect.Signal;
using StreamDetect.V1;

namespace StreamDetect.Cli.Ward;

/// <summary>An event as one line, for a person or a program.</summary>
internal static class AlarmLine
{
    // An alarm spells out "active": false. A spike must not gain a sequence of 0.
    private static readonly JsonFormatter EveryField = new(JsonFormatter.Settings.Default.WithFormatDefaultValues(true));

    public static void PrintJson(WatchAlarmsResponse message) =>
        Console.WriteLine((message.Alarm is null ? JsonFormatter.Default : EveryField).Format(message));

    public static void Print(WatchAlarmsResponse message)
    {
        if (message.Alarm is not { } alarm)
        {
            return;
        }

        var needsAttention = alarm is { Active: true, Acknowledgement: null };
        if (needsAttention)
        {
            Console.ForegroundColor = alarm.Priority switch
            {
                AlarmPriority.High => ConsoleColor.Red,
                AlarmPriority.Low => ConsoleColor.Cyan,
                _ => ConsoleColor.Yellow,
            };
        }

        Console.WriteLine(PlainText.OneLine(Describe(message, alarm)));
        Console.ResetColor();
        if (needsAttention && message.Change == AlarmChange.Raised)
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

    private static string Describe(WatchAlarmsResponse message, Alarm alarm)
    {
        var detail = message.Change switch
        {
            AlarmChange.Acknowledged => $"by {alarm.Acknowledgement?.User}",
            AlarmChange.Ended => alarm.Active ? "still to be acknowledged" : "cleared",
            _ when alarm.Seizure is { } seizure => string.Create(
                CultureInfo.InvariantCulture,
                $"from {seizure.OnsetSeconds:0.#} s to {seizure.EndSeconds:0.#} s, score {seizure.Score:0.00}, on {string.Join(", ", seizure.Channels)}"),
            _ => alarm.Message,
        };
        var stars = new string('*', Math.Clamp((int)alarm.Priority, 1, 3));
        var bed = alarm.Bed.Length > 0 ? alarm.Bed : "daemon";
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{message.Time.ToDateTimeOffset().ToLocalTime():yyyy-MM-dd HH:mm:ss}  {alarm.Id}  {stars,-3} {bed}  {Words(alarm.Kind)} alarm {Words(message.Change)}: {detail}{(message.NotStored ? " (not stored)" : "")}");
    }
}
