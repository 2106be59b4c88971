using StreamDetect.Lsl;
using StreamDetect.Signal;

namespace StreamDetect.Server.Settings;

/// <summary>A bed, and what its stream must match. With nothing to match, the stream has the bed's name.</summary>
internal sealed record BedSettings(string Name, string? Stream = null, string? SourceId = null, string? Host = null, string? Sensitivity = null)
{
    /// <summary>With the ward's defaults filled in. Null for a discovered bed.</summary>
    internal ChannelMap? Channels { get; init; }

    internal (string? Stream, string? SourceId, string? Host) Selector => (Stream ?? (SourceId is null && Host is null ? Name : null), SourceId, Host);

    internal bool Matches(StreamInfo stream)
    {
        var (name, sourceId, host) = Selector;
        return (name is null || name == stream.Name)
            && (sourceId is null || sourceId == stream.SourceId)
            && (host is null || host.Equals(stream.Hostname, StringComparison.OrdinalIgnoreCase) || host == stream.Address?.ToString());
    }
}
