using StreamDetect.Recordings.Reading;

namespace StreamDetect.Recordings.Edf;

/// <summary>The common limits in EDF's terms. docs/formats.md lists these.</summary>
internal static class EdfLimits
{
    /// <summary>Annotation signals count too.</summary>
    public const int MostSignals = RecordingLimits.MostChannels;

    /// <summary>What the field holds without an exponent. A signal's bytes in a record then fit an int.</summary>
    public const int MostSamplesPerRecord = 99_999_999;
    public const int HighestRateHz = RecordingLimits.HighestRateHz;
    public const int MostSegments = RecordingLimits.MostSegments;
    public const int MostAnnotations = RecordingLimits.MostAnnotations;

    /// <summary>Both an annotation signal's share of one record, and all the texts of a file together.</summary>
    public const int MostAnnotationBytes = RecordingLimits.MostTextBytes;
}
