using System.IO.Compression;
using System.Runtime.InteropServices;

namespace StreamDetect.Cli.Reports;

/// <summary>
/// A signal in about a byte a sample, which report/packed-eeg.js reads back. Samples become 16-bit steps, each less the one before
/// in its channel and in zigzag form. A run is the low bytes and then the high bytes of those, through gzip.
/// </summary>
internal sealed record PackedEeg(double RateHz, float StepMicrovolts, IReadOnlyList<PackedEeg.Channel> Channels, IReadOnlyList<PackedEeg.Run> Runs)
{
    private const float Step = 0.5f;
    private const short NoNumber = short.MinValue;

    public static PackedEeg Of(V1.Signal signal) => new(
        signal.RateHz,
        Step,
        [.. signal.Channels.Select(channel => new Channel(channel.Name, $"SIDE_{channel.Side.ToString().ToUpperInvariant()}"))],
        [.. signal.Runs.Select(run => new Run(run.StartSeconds, Pack(MemoryMarshal.Cast<byte, float>(run.Samples.Span), signal.Channels.Count)))]);

    private static byte[] Pack(ReadOnlySpan<float> samples, int width)
    {
        var planes = new byte[2 * samples.Length];
        for (var at = 0; at < samples.Length; at++)
        {
            var change = (short)(Steps(samples[at]) - (at < width ? 0 : Steps(samples[at - width])));
            var zigzag = (change << 1) ^ (change >> 15);
            (planes[at], planes[samples.Length + at]) = ((byte)zigzag, (byte)(zigzag >> 8));
        }

        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, new ZLibCompressionOptions { CompressionStrategy = ZLibCompressionStrategy.RunLengthEncoding }))
        {
            gzip.Write(planes);
        }

        return packed.ToArray();
    }

    private static short Steps(float microvolts) => float.IsNaN(microvolts) ? NoNumber : (short)Math.Clamp(MathF.Round(microvolts / Step), -short.MaxValue, short.MaxValue);

    internal sealed record Channel(string Name, string Side);

    internal sealed record Run(double StartSeconds, byte[] Packed);
}
