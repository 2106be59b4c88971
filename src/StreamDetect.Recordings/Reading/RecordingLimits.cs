namespace StreamDetect.Recordings.Reading;

/// <summary>How much a file of any format may hold or claim, beside <see cref="Recording.LongestSeconds"/>. docs/formats.md lists these.</summary>
internal static class RecordingLimits
{
    public const int MostChannels = 4096;
    public const int HighestRateHz = 1_000_000;
    public const int MostSegments = 100_000;
    public const int MostAnnotations = 500_000;

    /// <summary>All the annotation texts of a file together, any one header, and the annotations of one EDF record.</summary>
    public const int MostTextBytes = 16 << 20;
}
