using StreamDetect.Recordings.Text;

namespace StreamDetect.Recordings;

/// <summary>One row of an events file. The onset counts from the start of the recording.</summary>
public sealed record RecordingEvent(double OnsetSeconds, double DurationSeconds, string Type)
{
    public const string Seizure = "sz";
    public const string Background = "bckg";
    public const string Spike = "ied";
    public const string TuhSpike = "spsw";
    public const string Unlabelled = "unlabelled";

    // An onset and a duration that are each rounded to two decimals can pass the end by this much.
    private const double RoundingSeconds = 0.0151;

    public double? Confidence { get; init; }

    public IReadOnlyList<string> Channels { get; init; } = [];

    /// <summary>When a detector had the evidence to raise its alarm.</summary>
    public double? RaisedAtSeconds { get; init; }

    public double EndSeconds => OnsetSeconds + DurationSeconds;

    /// <summary>A spike's time.</summary>
    public double MiddleSeconds => OnsetSeconds + (DurationSeconds / 2);

    public bool IsSeizure => Is(Seizure) || Type.StartsWith("sz_", StringComparison.OrdinalIgnoreCase) || Type.StartsWith("sz-", StringComparison.OrdinalIgnoreCase);

    public bool IsSpike => Is(Spike) || Is(TuhSpike);

    /// <summary>Nobody marked the spikes here. TUH's runs of periodic discharges are full of them.</summary>
    public bool IsUnlabelled => Is(Unlabelled) || Is("gped") || Is("pled");

    internal static RecordingEvent Between(TextRow row, double start, double end, string type) =>
        end >= start ? new(start, Math.Round(end - start, 9), type) : throw row.Fault($"the event ends before it starts, at {end} s and {start} s");

    internal bool Passes(double endSeconds) => EndSeconds > endSeconds + RoundingSeconds;

    private bool Is(string type) => Type.Equals(type, StringComparison.OrdinalIgnoreCase);
}
