using System.Net;
using System.Xml.Linq;

namespace StreamDetect.Lsl;

/// <summary>A stream's description. One from a resolver is short: it has no <see cref="Channels"/> and no <see cref="Desc"/>.</summary>
/// <param name="NominalRateHz">0 for an irregular stream.</param>
public sealed record StreamInfo(string Name, string Type, int ChannelCount, double NominalRateHz, ChannelFormat Format = ChannelFormat.Float32)
{
    /// <summary>Chosen by the sender to outlive restarts. It may be empty, or shared with another stream.</summary>
    public string SourceId { get; init; } = "";

    /// <summary>In sample order. Nothing makes a sender list as many as <see cref="ChannelCount"/>.</summary>
    public IReadOnlyList<ChannelInfo> Channels { get; init; } = [];

    /// <summary>The free-form <c>desc</c> element. An outlet writes <see cref="Channels"/> into it, unless it has <c>channels</c> already.</summary>
    public XElement? Desc
    {
        get => LazyDesc?.Value;
        init => LazyDesc = value is null ? null : new Lazy<XElement>(value);
    }

    /// <summary>Names one outlet for its lifetime. A restarted sender has a new one.</summary>
    public string Uid { get; internal init; } = "";

    /// <summary>The outlet's <see cref="LslConfig.SessionId"/>.</summary>
    public string SessionId { get; internal init; } = "";

    /// <summary>What the sender calls its machine.</summary>
    public string Hostname { get; internal init; } = "";

    /// <summary>Where the stream answered from. Null until it has been resolved or given to an outlet.</summary>
    public IPAddress? Address { get; internal init; }

    /// <summary>When the outlet opened, on the sender's clock.</summary>
    public double CreatedAt { get; internal init; }

    /// <summary>A peer's <c>desc</c> becomes a tree only for a caller that asks; see <see cref="DescriptionFields"/>.</summary>
    internal Lazy<XElement>? LazyDesc { get; init; }

    internal int ProtocolVersion { get; init; } = 110;

    internal (int Data, int Service) V4Ports { get; init; }

    internal (int Data, int Service) V6Ports { get; init; }

    internal (int Data, int Service) Ports => Address?.AddressFamily == System.Net.Sockets.AddressFamily.InterNetworkV6 ? V6Ports : V4Ports;

    /// <summary>Seconds of this stream as a count of samples. liblsl takes an irregular stream as 100 Hz.</summary>
    internal int SamplesIn(TimeSpan time) => (int)Math.Clamp(time.TotalSeconds * (NominalRateHz > 0 ? NominalRateHz : 100), 1, int.MaxValue);
}
