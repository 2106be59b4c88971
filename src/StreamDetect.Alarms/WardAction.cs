using System.Text.Json.Serialization;

namespace StreamDetect.Alarms;

// The names in this file are the journal's stored format: add to them, never rename.

public enum ActionKind
{
    Admitted,
    StandbyStarted,
    StandbyEnded,
    Discharged,
    SensitivitySet,
    StreamPinned,
    BedRemoved,
    ModelInstalled,
    ModelRefused,
    TokenCreated,
    TokenRevoked,
    ClipRead,
    ClipsRemoved,
    EventsRemoved,
    JournalReplaced,
}

/// <summary>Something done to the ward. What is done to an alarm is an <see cref="AlarmUpdate"/> instead.</summary>
/// <param name="Bed">Empty unless it concerns one bed.</param>
/// <param name="Detail">In words.</param>
public sealed record WardAction(DateTimeOffset Time, ActionKind Kind, string Bed, string User, string Detail) : JournalEntry(Time)
{
    /// <summary>The user of what nobody asked for.</summary>
    public const string Daemon = "streamdetect";

    /// <summary>What this action sets, such as one bed. The journal keeps each subject's latest action for ever, and a restart begins from it.</summary>
    public string? Subject { get; init; }

    /// <summary>The subject is gone, so the journal need not keep it.</summary>
    [JsonIgnore]
    public bool EndsSubject => Kind == ActionKind.BedRemoved;
}

public sealed record ActionEvent(long Sequence, WardAction Action, bool Stored) : JournalEvent(Sequence, Stored);
