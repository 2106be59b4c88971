namespace StreamDetect.Lsl;

/// <summary>How much a peer may send or claim. docs/lsl.md lists these.</summary>
internal static class LslLimits
{
    public const int MostChannels = 100_000;

    /// <summary>Of a regular stream. Far below this, the time between samples is no finite number.</summary>
    public const double LowestRateHz = 1e-6;
    public const double HighestRateHz = 1e9;

    /// <summary>A description, or one sample.</summary>
    public const int LargestMessageBytes = 16 << 20;

    /// <summary>A name, type, source id, session, host name or number, or a channel's label, unit or type.</summary>
    public const int LongestField = 1024;

    /// <summary>A uid, or a query's id.</summary>
    public const int LongestId = 128;
    public const int DeepestNesting = 64;
    public const int MostAttributes = 256;
    public const int LongestLineBytes = 8192;
    public const int MostHeaders = 64;
    public const int LongestQuery = 4096;
    public const int MostQuerySteps = 1_000_000;

    /// <summary>For each search.</summary>
    public const int MostStreams = 10_000;

    /// <summary>For each outlet.</summary>
    public const int MostConnections = 1024;

    public static bool AllowsRate(double rateHz) => rateHz is 0 or (>= LowestRateHz and <= HighestRateHz);
}
