using StreamDetect.Recordings;

namespace StreamDetect.Training.Discharges;

/// <summary>TUEV's six classes.</summary>
internal static class EventTypes
{
    public const string Spike = RecordingEvent.TuhSpike;
    public const string GeneralisedPeriodic = "gped";
    public const string LateralisedPeriodic = "pled";
    public const string Background = RecordingEvent.Background;

    public static IReadOnlyList<string> Positive { get; } = [Spike, GeneralisedPeriodic, LateralisedPeriodic];

    public static IReadOnlyList<string> Negative { get; } = ["eyem", "artf", Background];

    /// <summary>The class that a label stands for. The ACNS's `gpd` and `lpd` are TUEV's `gped` and `pled`.</summary>
    public static string Of(string label) => label.ToLowerInvariant() switch
    {
        "gpd" => GeneralisedPeriodic,
        "lpd" => LateralisedPeriodic,
        RecordingEvent.Spike => Spike,
        var other => other,
    };
}
