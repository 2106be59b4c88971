namespace StreamDetect.Detection.Scoring;

/// <summary>The settings of event scoring. The defaults are SzCORE's.</summary>
/// <param name="ToleranceBeforeSeconds">How long before a seizure a detection still counts.</param>
/// <param name="ToleranceAfterSeconds">How long after it.</param>
/// <param name="MinimumOverlap">The share of a seizure, with its tolerances, that detections must exceed.</param>
/// <param name="LongestEventSeconds">Longer events are cut into pieces.</param>
/// <param name="MergeGapSeconds">Events closer than this are one.</param>
internal sealed record ScoringRules(
    double ToleranceBeforeSeconds = 30,
    double ToleranceAfterSeconds = 60,
    double MinimumOverlap = 0,
    double LongestEventSeconds = 300,
    double MergeGapSeconds = 90);
