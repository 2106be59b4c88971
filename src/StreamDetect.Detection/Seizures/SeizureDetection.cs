namespace StreamDetect.Detection;

/// <summary>A stretch whose score passed the threshold.</summary>
/// <param name="Start">Where the seizure is taken to begin.</param>
/// <param name="End">The end of the window.</param>
/// <param name="DecidedAt">The earliest moment at which a live bed can know.</param>
/// <param name="Score">Pooled over channels.</param>
/// <param name="Channels">Those that drove the score, strongest first. Empty for a model that does not score them apart.</param>
public sealed record SeizureDetection(TimeSpan Start, TimeSpan End, TimeSpan DecidedAt, float Score, IReadOnlyList<string> Channels);
