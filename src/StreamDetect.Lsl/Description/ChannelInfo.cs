namespace StreamDetect.Lsl;

/// <summary>One channel's metadata, by the XDF convention. What the sender left out is empty.</summary>
public sealed record ChannelInfo(string Label, string Unit = "", string Type = "");
