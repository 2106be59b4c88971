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
    ModelAssigned,
    ModelRolledBack,
    BedMoved,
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

    /// <summary>The bed's whole state after the action.</summary>
    public BedRecord? BedRecord { get; init; }

    /// <summary>The uploaded model that runs after the action. Null leaves the subject to the configured one.</summary>
    public string? ModelSha256 { get; init; }

    /// <summary>The subject is gone, so the journal need not keep it.</summary>
    internal bool EndsSubject => Kind == ActionKind.BedRemoved;
}

/// <summary>What a restart must know of a bed.</summary>
/// <param name="Selector">What its stream had to match. A pin means nothing under another.</param>
public sealed record BedRecord(string Selector)
{
    /// <summary>Null while the bed is vacant.</summary>
    public Admission? Admission { get; init; }

    public Standby? Standby { get; init; }

    /// <summary>Chosen for this admission. Null leaves it to the settings.</summary>
    public string? Sensitivity { get; init; }

    /// <summary>The seizure models assigned to this admission, oldest first. The last one runs.</summary>
    public IReadOnlyList<ModelAssignment>? OwnModels { get; init; }

    public StreamPin? Pin { get; init; }

    /// <summary>The outlets, by uid, that were still running at the discharge. Any other may be a patient whom nobody admitted.</summary>
    public IReadOnlyList<string>? LeftRunning { get; init; }

    [JsonIgnore]
    public bool IsMonitored => Admission is not null && Standby is null;
}

/// <param name="Label">May identify the patient, so it stays out of logs and metrics.</param>
public sealed record Admission(string Id, string Label, string User, DateTimeOffset Time);

public sealed record ModelAssignment(string Sha256, string User, DateTimeOffset Time);

public sealed record Standby(string User, DateTimeOffset Time, DateTimeOffset? EndsAt = null);

/// <summary>What a sender keeps when it restarts. No part is enough alone: amplifiers share names and source ids.</summary>
public sealed record StreamPin(string Name, string Type, string SourceId, string Host)
{
    public override string ToString() => $"'{Name}' (source id '{SourceId}' on {Host})";
}

public sealed record ActionEvent(long Sequence, WardAction Action, bool Stored) : JournalEvent(Sequence, Stored);
