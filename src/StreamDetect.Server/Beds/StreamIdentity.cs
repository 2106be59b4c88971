using StreamDetect.Lsl;

namespace StreamDetect.Server.Beds;

/// <summary>What a sender keeps when it restarts. No part is enough alone: amplifiers share names and source ids.</summary>
internal sealed record StreamIdentity(string Name, string Type, string SourceId, string Host)
{
    public static StreamIdentity Of(StreamInfo stream) => new(stream.Name, stream.Type, stream.SourceId, stream.Hostname);

    public override string ToString() => $"'{Name}' (source id '{SourceId}' on {Host})";
}
