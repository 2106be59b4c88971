namespace StreamDetect.Recordings.Edf;

/// <summary>How much a file may hold or claim, beside <see cref="Recording.LongestSeconds"/>. docs/recordings.md lists these.</summary>
internal static class EdfLimits
{
    /// <summary>Annotation signals count too.</summary>
    public const int MostSignals = 4096;

    /// <summary>What the field holds without an exponent. A signal's bytes in a record then fit an int.</summary>
    public const int MostSamplesPerRecord = 99_999_999;
    public const int HighestRateHz = 1_000_000;
    public const int MostSegments = 100_000;
    public const int MostAnnotations = 500_000;

    /// <summary>Both an annotation signal's share of one record, and all the texts of a file together.</summary>
    public const int MostAnnotationBytes = 16 << 20;
}
