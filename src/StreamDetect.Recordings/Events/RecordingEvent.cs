namespace StreamDetect.Recordings;

/// <summary>One row of an events file. The onset counts from the start of the recording.</summary>
public sealed record RecordingEvent(double OnsetSeconds, double DurationSeconds, string Type)
{
    public const string Seizure = "sz";
    public const string Background = "bckg";
    public const string Spike = "ied";
    public const string Unlabelled = "unlabelled";

    public double? Confidence { get; init; }

    public IReadOnlyList<string> Channels { get; init; } = [];

    /// <summary>When a detector had the evidence to raise its alarm.</summary>
    public double? RaisedAtSeconds { get; init; }

    public double EndSeconds => OnsetSeconds + DurationSeconds;

    /// <summary>A spike's time.</summary>
    public double MiddleSeconds => OnsetSeconds + (DurationSeconds / 2);

    public bool IsSeizure => Is(Seizure) || Type.StartsWith("sz_", StringComparison.OrdinalIgnoreCase) || Type.StartsWith("sz-", StringComparison.OrdinalIgnoreCase);

    public bool IsSpike => Is(Spike);

    public bool IsUnlabelled => Is(Unlabelled);

    private bool Is(string type) => Type.Equals(type, StringComparison.OrdinalIgnoreCase);
}
