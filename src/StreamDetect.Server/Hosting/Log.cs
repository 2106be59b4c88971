using Microsoft.Extensions.Logging;
using StreamDetect.Alarms;
using StreamDetect.Detection;

namespace StreamDetect.Server.Hosting;

internal static partial class Log
{
    [LoggerMessage(LogLevel.Information, "Model {Name} ({Sha256}) runs on {Provider}.")]
    private static partial void ModelRuns(this ILogger log, string name, string sha256, InferenceProvider provider);

    [LoggerMessage(LogLevel.Warning, "{Warning}")]
    public static partial void ModelWarning(this ILogger log, string warning);

    [LoggerMessage(LogLevel.Information, "Listening on {Http} (HTTP) and {Grpc} (gRPC). The data folder is {Folder}.")]
    public static partial void Listening(this ILogger log, Uri http, Uri grpc, string folder);

    [LoggerMessage(LogLevel.Information, "The nurses' station is at {Address}")]
    public static partial void StationServed(this ILogger log, Uri address);

    [LoggerMessage(LogLevel.Information, "Bed {Bed} reads stream '{Stream}' from {Host}: {Channels} channels at {RateHz} Hz.")]
    public static partial void StreamOpened(this ILogger log, string bed, string stream, string host, int channels, double rateHz);

    [LoggerMessage(LogLevel.Warning, "Bed {Bed}: {Warning}")]
    public static partial void BedWarning(this ILogger log, string bed, string warning);

    [LoggerMessage(LogLevel.Warning, "{Warning}")]
    public static partial void SearchWarning(this ILogger log, string warning);

#pragma warning disable SYSLIB1015 // The parameters that the text leaves out are fields for journald.
    [LoggerMessage("{AlarmChange} {AlarmKind} alarm {AlarmId} on {Place}: {Message}")]
    private static partial void AlarmChanged(
        this ILogger log, LogLevel level, AlarmChange alarmChange, AlarmKind alarmKind, string alarmId, string place, string message, string bed, AlarmPriority alarmPriority, string user, long sequence);

    [LoggerMessage(LogLevel.Information, "{ActionKind} on {Place} by {User}: {Detail}")]
    private static partial void ActionTaken(this ILogger log, ActionKind actionKind, string place, string user, string detail, string bed, long sequence);
#pragma warning restore SYSLIB1015

    public static void ModelLoaded(this ILogger log, DetectionModel model)
    {
        log.ModelRuns(model.Card.Name, model.Sha256, model.Provider);
        foreach (var warning in model.Warnings)
        {
            log.ModelWarning(warning);
        }
    }

    public static void Happened(this ILogger log, JournalEvent entry)
    {
        if (entry is ActionEvent { Action: var action })
        {
            var place = PlaceOf(action.Bed);
            log.ActionTaken(action.Kind, place, action.User, action.Detail, action.Bed, entry.Sequence);
        }
        else
        {
            log.AlarmChanged((AlarmEvent)entry);
        }
    }

    private static void AlarmChanged(this ILogger log, AlarmEvent entry)
    {
        var (change, alarm) = (entry.Update.Change, entry.Alarm);
        var message = change switch
        {
            AlarmChange.Acknowledged => $"Seen by {alarm.Acknowledgement?.User}.",
            AlarmChange.Escalated => "Nobody has acknowledged it, so its priority is now high.",
            AlarmChange.AudioPaused => $"Paused by {entry.Update.User}.",
            AlarmChange.AudioResumed => "The pause has run out.",

            // The comment may be about the patient, and logs travel further than the journal.
            AlarmChange.Reviewed => $"{alarm.Review?.Verdict}, says {entry.Update.User}.",
            AlarmChange.Ended => "The cause is over.",
            _ => alarm.Message,
        };
        var level = change is AlarmChange.Raised or AlarmChange.Escalated ? LogLevel.Warning : LogLevel.Information;
        var place = PlaceOf(alarm.Bed);
        log.AlarmChanged(level, change, alarm.Kind, alarm.Id, place, message, alarm.Bed, alarm.Priority, entry.Update.User, entry.Sequence);
    }

    private static string PlaceOf(string bed) => bed.Length > 0 ? bed : "the daemon";
}
