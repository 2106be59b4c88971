namespace StreamDetect.Recordings;

/// <summary>One stream of a file that holds several.</summary>
/// <param name="RateHz">The nominal rate, 0 if irregular.</param>
/// <param name="Choice">What picks this stream: its name, or its id if the name is shared. Null if it is no regular signal with samples.</param>
public sealed record StreamSummary(long Id, string Name, string Type, int Channels, double RateHz, long Samples, string? Choice);
