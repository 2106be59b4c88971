using StreamDetect.Detection;
using StreamDetect.Lsl;
using StreamDetect.Server.Streams;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Streams;

/// <summary>One stream, as <c>streams</c> shows it. The properties are the keys of its JSON.</summary>
internal sealed class StreamReport(StreamInfo info, string? reason, EegStream? eeg = null)
{
    public string Name => info.Name;

    public string Type => info.Type;

    public string SourceId => info.SourceId;

    public string Uid => info.Uid;

    public string Hostname => info.Hostname;

    public string Address => $"{info.Address}";

    public int ChannelCount => info.ChannelCount;

    public double RateHz => info.NominalRateHz;

    public string Format => info.Format.ToString().ToLowerInvariant();

    public bool Monitorable => reason is null;

    public string? Reason => reason;

    public IReadOnlyList<string> EegChannels => eeg?.Layout.Labels ?? [];

    public IReadOnlyList<string> Warnings => eeg?.Warnings ?? [];

    public static async Task<StreamReport> ExamineAsync(StreamInfo found, ChannelMap map, IReadOnlyList<ModelCard> cards, CancellationToken cancellation)
    {
        if (EegStream.WhyNotEeg(found) is { } plainReason)
        {
            return new StreamReport(found, plainReason);
        }

        try
        {
            var full = await StreamInlet.DescribeAsync(found, cancellation: cancellation);
            return EegStream.TryCreate(full, map, cards, out var eeg, out var whyNot) ? new StreamReport(full, null, eeg) : new StreamReport(full, whyNot);
        }
        catch (LslException fault)
        {
            return new StreamReport(found, fault.Message);
        }
    }
}
