namespace StreamDetect.Recordings;

/// <summary>A stretch of a recording without a gap.</summary>
public readonly record struct Segment(double OnsetSeconds, double DurationSeconds)
{
    public double EndSeconds => OnsetSeconds + DurationSeconds;
}
