namespace StreamDetect.Alarms.Journal;

/// <summary>Past either limit the oldest events go, except those of active alarms and each subject's latest.</summary>
public sealed record Retention(double MaxAgeDays = 3650, double MaxMegabytes = 1000);
