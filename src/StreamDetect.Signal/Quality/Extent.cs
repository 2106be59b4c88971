namespace StreamDetect.Signal;

/// <summary>The extremes of a stretch of one channel, and how many samples lie on them.</summary>
internal readonly record struct Extent(float Lowest, float Highest, int SamplesAtExtremes, bool HasNonNumber)
{
    public float PeakToPeak => Highest - Lowest;
}
