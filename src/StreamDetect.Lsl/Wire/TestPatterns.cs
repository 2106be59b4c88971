using System.Buffers;
using System.Globalization;

namespace StreamDetect.Lsl;

/// <summary>The two known samples that open a feed, and prove that both sides agree on the format.</summary>
internal static class TestPatterns
{
    private const double Stamp = 123456.789;
    private static readonly int[] Offsets = [4, 2];

    public static byte[] Encode(StreamInfo info)
    {
        var output = new ArrayBufferWriter<byte>();
        foreach (var offset in Offsets)
        {
            if (info.Format == ChannelFormat.String)
            {
                SampleEncoder.EncodeStrings(Strings(info), [Stamp], output);
            }
            else
            {
                SampleEncoder.Encode<double>(info, Values(info, offset), [Stamp], output);
            }
        }

        return output.WrittenSpan.ToArray();
    }

    /// <summary>The patterns' length in bytes, or 0 when they have not all arrived.</summary>
    public static int Check(StreamInfo info, bool bigEndian, ReadOnlySpan<byte> bytes)
    {
        // The channel count is only a claim until a sample's worth of bytes backs it.
        if (bytes.Length < info.ChannelCount * Math.Max(1, info.Format.Width()))
        {
            return 0;
        }

        var decoder = new SampleDecoder(info, bigEndian);
        var stamps = new double[Offsets.Length];
        var strings = new string[Offsets.Length * info.ChannelCount];
        var values = new double[strings.Length];
        var isText = info.Format == ChannelFormat.String;
        var (samples, length) = isText ? decoder.DecodeStrings(bytes, strings, stamps) : decoder.Decode<double>(bytes, values, stamps);
        var agree = isText
            ? strings.Take(samples * info.ChannelCount).SequenceEqual(Offsets.Take(samples).SelectMany(_ => Strings(info)))
            : values.Take(samples * info.ChannelCount).SequenceEqual(Offsets.Take(samples).SelectMany(offset => Values(info, offset)));
        return !agree || stamps.Take(samples).Any(stamp => stamp != Stamp)
            ? throw new InvalidDataException("its test patterns do not match its description")
            : samples == Offsets.Length ? length : 0;
    }

    private static string[] Strings(StreamInfo info) =>
        [.. Enumerable.Range(0, info.ChannelCount).Select(channel => Signed(10 + channel, channel).ToString(CultureInfo.InvariantCulture))];

    private static double[] Values(StreamInfo info, int offset)
    {
        var (first, modulus) = info.Format switch
        {
            ChannelFormat.Double64 => (16777217, long.MaxValue),
            ChannelFormat.Int8 => (1, sbyte.MaxValue),
            ChannelFormat.Int16 => (257, short.MaxValue),
            ChannelFormat.Int32 => (65537, int.MaxValue),
            ChannelFormat.Int64 => (2147483649, long.MaxValue),
            _ => (0L, long.MaxValue),
        };
        return [.. Enumerable.Range(0, info.ChannelCount).Select(channel => (double)Signed((first + offset + channel) % modulus, channel))];
    }

    private static long Signed(long value, int channel) => channel % 2 == 0 ? value : -value;
}
