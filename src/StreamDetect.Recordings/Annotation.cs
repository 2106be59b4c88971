namespace StreamDetect.Recordings;

/// <summary>A note inside a recording. The onset counts from the first sample, gaps included.</summary>
public sealed record Annotation(double OnsetSeconds, double DurationSeconds, string Text)
{
    /// <summary>A BrainVision marker's type, such as "Stimulus".</summary>
    public string? Type { get; init; }
}
