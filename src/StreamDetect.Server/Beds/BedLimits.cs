namespace StreamDetect.Server.Beds;

/// <summary>Anyone on the network can offer a stream, and each bed costs memory, metrics and room in the journal.</summary>
internal static class BedLimits
{
    private const int MostBeds = 1000;
    private const int LongestName = 100;

    /// <summary>Why a stream of this name cannot become one more bed, or null if it can.</summary>
    public static string? WhyNoBed(string name, int beds) =>
        string.IsNullOrWhiteSpace(name) ? "An EEG stream is not monitored, because it has no name."
        : name.Length > LongestName ? $"The EEG stream '{string.Concat(name.EnumerateRunes().Take(20))}…' is not monitored, because its name has over {LongestName} characters."
        : beds >= MostBeds ? $"The EEG stream '{name}' is not monitored, because the ward has its limit of {MostBeds} beds. Remove some, or configure the beds."
        : null;
}
