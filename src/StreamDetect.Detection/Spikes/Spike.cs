using StreamDetect.Signal;

namespace StreamDetect.Detection;

/// <summary>One discharge, with the channels that showed it, strongest first.</summary>
public sealed record Spike(TimeSpan Time, float Score, IReadOnlyList<string> Channels, Side Side);
