using System.Diagnostics;
using Google.Protobuf.WellKnownTypes;
using StreamDetect.Alarms;

namespace StreamDetect.Server.Api;

internal static class AlarmMessages
{
    public static V1.WatchAlarmsResponse ToMessage(this JournalEvent entry) => entry is AlarmEvent alarm ? alarm.ToMessage() : ((ActionEvent)entry).ToMessage();

    private static V1.WatchAlarmsResponse ToMessage(this ActionEvent entry) => new()
    {
        Sequence = (ulong)entry.Sequence,
        Time = entry.Action.Time.ToTimestamp(),
        NotStored = !entry.Stored,
        User = entry.Action.User,
        Action = new() { Kind = Namesake<V1.ActionKind>(entry.Action.Kind), Bed = entry.Action.Bed, User = entry.Action.User, Detail = entry.Action.Detail },
    };

    private static V1.WatchAlarmsResponse ToMessage(this AlarmEvent entry) => new()
    {
        Sequence = (ulong)entry.Sequence,
        Time = entry.Update.Time.ToTimestamp(),
        Change = Namesake<V1.AlarmChange>(entry.Update.Change),
        NotStored = !entry.Stored,
        User = entry.Update.User,
        Alarm = entry.Alarm.ToMessage(),
    };

    public static V1.Alarm ToMessage(this Alarm alarm) => new()
    {
        Id = alarm.Id,
        Bed = alarm.Bed,
        AdmissionId = alarm.AdmissionId,
        Kind = Namesake<V1.AlarmKind>(alarm.Kind),
        Priority = Namesake<V1.AlarmPriority>(alarm.Priority),
        Active = alarm.IsActive,
        Sounding = alarm.IsSounding,
        Latching = alarm.Latching,
        Message = alarm.Message,
        RaiseTime = alarm.RaisedAt.ToTimestamp(),
        EndTime = alarm.EndedAt?.ToTimestamp(),
        Acknowledgement = alarm.Acknowledgement is { } seen ? new() { User = seen.User, Time = seen.Time.ToTimestamp() } : null,
        AudioPause = alarm.AudioPause is { } pause ? new() { User = pause.User, EndTime = pause.Until.ToTimestamp() } : null,
        Review = alarm.Review?.ToMessage(),
        Seizure = alarm.Seizure?.ToMessage(),
        SeizureAlarmId = alarm.SeizureAlarmId ?? "",
    };

    public static V1.Spike ToMessage(this Detection.Spike spike, string bed) => new()
    {
        Bed = bed,
        OnsetSeconds = spike.Time.TotalSeconds,
        Score = spike.Score,
        Channels = { spike.Channels },
        Side = Namesake<V1.Side>(spike.Side),
    };

    private static V1.Review ToMessage(this Review review) =>
        new() { Verdict = Namesake<V1.Verdict>(review.Verdict), Comment = review.Comment, User = review.User, Time = review.Time.ToTimestamp() };

    private static V1.Seizure ToMessage(this SeizureEvidence seizure) => new()
    {
        OnsetTime = seizure.OnsetAt.ToTimestamp(),
        OnsetSeconds = seizure.OnsetSeconds,
        EndSeconds = seizure.EndSeconds,
        DetectedSeconds = seizure.DetectedSeconds,
        RaisedSeconds = seizure.RaisedSeconds,
        Score = seizure.Score,
        Channels = { seizure.Channels },
        ModelSha256 = seizure.ModelSha256,
    };

    // A value that the API lacks still goes out, as unspecified: a vague alarm beats none.
    public static T Namesake<T>(System.Enum value)
        where T : struct, System.Enum
    {
        var isKnown = System.Enum.TryParse<T>(value.ToString(), out var namesake);
        Debug.Assert(isKnown, $"The API has no {value}.");
        return namesake;
    }
}
