using System.Text.Json.Serialization;

namespace StreamDetect.Alarms;

// The names in this file are the journal's stored format: add to them, never rename.

public enum AlarmKind
{
    Seizure,
    StreamLost,
    StreamAmbiguous,
    NotAnalysed,
    JournalNotStoring,
    SpikeRate,
    ProlongedSeizure,
    StatusEpilepticus,
    PoorSignal,
    ModelRefused,
    ClipNotStored,
    GpuFailed,
    Overloaded,
    ForwardFailing,
    BedsMoving,
    ClusterDegraded,
}

public enum AlarmPriority { Low, Medium, High }

/// <param name="Bed">Empty for an alarm about the daemon itself.</param>
/// <param name="Latching">Whether the alarm outlasts its cause until it is acknowledged.</param>
public sealed record Alarm(string Id, string Bed, AlarmKind Kind, AlarmPriority Priority, bool Latching, string Message, DateTimeOffset RaisedAt)
{
    /// <summary>Whose alarm it is. Empty for an alarm about the daemon itself.</summary>
    public string AdmissionId { get; init; } = "";

    /// <summary>In a cluster, the run of a node that an alarm without a bed belongs to. It ends with that run.</summary>
    public string? Owner { get; init; }

    public DateTimeOffset? EndedAt { get; init; }

    public Acknowledgement? Acknowledgement { get; init; }

    public AudioPause? AudioPause { get; init; }

    public SeizureEvidence? Seizure { get; init; }

    /// <summary>For a prolonged seizure or status epilepticus: the seizure alarm that set it off.</summary>
    public string? SeizureAlarmId { get; init; }

    public Review? Review { get; init; }

    [JsonIgnore]
    public bool IsActive => EndedAt is null || (Latching && Acknowledgement is null);

    [JsonIgnore]
    public bool IsSounding => IsActive && Acknowledgement is null && AudioPause is null;

    /// <summary>Before any escalation.</summary>
    [JsonIgnore]
    public AlarmPriority FirstPriority => Rules.AlarmPolicy.Of(Kind).Priority;

    /// <summary>About the equipment, not the patient.</summary>
    [JsonIgnore]
    public bool IsTechnical => Kind is not (AlarmKind.Seizure or AlarmKind.SpikeRate or AlarmKind.ProlongedSeizure or AlarmKind.StatusEpilepticus);
}

public sealed record Acknowledgement(string User, DateTimeOffset Time);

public sealed record AudioPause(string User, DateTimeOffset Until)
{
    public static readonly TimeSpan Longest = TimeSpan.FromMinutes(2);
}

public enum Verdict { TrueAlarm, FalseAlarm }

public sealed record Review(Verdict Verdict, string Comment, string User, DateTimeOffset Time);

/// <summary>Seconds are sample time since the stream's first sample.</summary>
public sealed record SeizureEvidence(
    DateTimeOffset OnsetAt, double OnsetSeconds, double EndSeconds, double RaisedSeconds, float Score, IReadOnlyList<string> Channels, string ModelSha256)
{
    /// <summary>From onset to end, less the pauses that merging bridged.</summary>
    public double DetectedSeconds { get; init; }
}
