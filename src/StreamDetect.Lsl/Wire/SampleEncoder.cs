using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace StreamDetect.Lsl;

/// <summary>Encodes samples in this machine's byte order. Samples beyond the stamps given get deduced ones.</summary>
internal static class SampleEncoder
{
    public static void Encode<T>(StreamInfo info, ReadOnlySpan<T> values, ReadOnlySpan<double> stamps, ArrayBufferWriter<byte> output)
        where T : unmanaged, INumberBase<T>
    {
        var room = output.GetSpan((values.Length * info.Format.Width()) + (values.Length / info.ChannelCount * SampleFormat.StampedHeaderBytes));
        output.Advance(info.Format switch
        {
            ChannelFormat.Float32 => Encode<T, float>(info.ChannelCount, values, stamps, room),
            ChannelFormat.Double64 => Encode<T, double>(info.ChannelCount, values, stamps, room),
            ChannelFormat.Int8 => Encode<T, sbyte>(info.ChannelCount, values, stamps, room),
            ChannelFormat.Int16 => Encode<T, short>(info.ChannelCount, values, stamps, room),
            ChannelFormat.Int32 => Encode<T, int>(info.ChannelCount, values, stamps, room),
            _ => Encode<T, long>(info.ChannelCount, values, stamps, room),
        });
    }

    public static void EncodeStrings(ReadOnlySpan<string> sample, ReadOnlySpan<double> stamps, ArrayBufferWriter<byte> output)
    {
        output.Advance(WriteHeader(stamps, 0, output.GetSpan(SampleFormat.StampedHeaderBytes)));
        foreach (var value in sample)
        {
            var length = Encoding.UTF8.GetByteCount(value);
            output.Write<byte>(length <= byte.MaxValue ? [1, (byte)length] : [4, .. BitConverter.GetBytes(length)]);
            Encoding.UTF8.GetBytes(value, output);
        }
    }

    private static int Encode<T, TWire>(int channels, ReadOnlySpan<T> values, ReadOnlySpan<double> stamps, Span<byte> output)
        where T : unmanaged, INumberBase<T>
        where TWire : unmanaged, INumberBase<TWire>
    {
        var at = 0;
        for (var sample = 0; !values.IsEmpty; sample++, values = values[channels..])
        {
            at += WriteHeader(stamps, sample, output[at..]);
            if (typeof(T) == typeof(TWire))
            {
                MemoryMarshal.AsBytes(values[..channels]).CopyTo(output[at..]);
                at += channels * Unsafe.SizeOf<TWire>();
                continue;
            }

            foreach (var value in values[..channels])
            {
                MemoryMarshal.Write(output[at..], TWire.CreateSaturating(value));
                at += Unsafe.SizeOf<TWire>();
            }
        }

        return at;
    }

    private static int WriteHeader(ReadOnlySpan<double> stamps, int sample, Span<byte> output)
    {
        if (sample >= stamps.Length)
        {
            output[0] = SampleFormat.DeducedStamp;
            return 1;
        }

        output[0] = SampleFormat.SentStamp;
        MemoryMarshal.Write(output[1..], stamps[sample]);
        return SampleFormat.StampedHeaderBytes;
    }
}
