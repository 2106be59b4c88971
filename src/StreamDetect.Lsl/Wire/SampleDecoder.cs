using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace StreamDetect.Lsl;

/// <summary>Decodes the whole samples at the start of some bytes. It carries the last stamp from call to call.</summary>
internal sealed class SampleDecoder(StreamInfo info, bool bigEndian = false, bool flushSubnormals = false)
{
    private readonly int channels = info.ChannelCount;
    private readonly double interval = info.NominalRateHz > 0 ? 1 / info.NominalRateHz : 0;
    private readonly bool swap = bigEndian == BitConverter.IsLittleEndian;

    // An inlet can join in mid-chunk, where there is nothing to deduce a stamp from.
    private double previous = double.NaN;

    public (int Samples, int Bytes) Decode<T>(ReadOnlySpan<byte> bytes, Span<T> values, Span<double> stamps)
        where T : unmanaged, INumberBase<T> => info.Format switch
        {
            ChannelFormat.Float32 => Decode<float, T>(bytes, values, stamps),
            ChannelFormat.Double64 => Decode<double, T>(bytes, values, stamps),
            ChannelFormat.Int8 => Decode<sbyte, T>(bytes, values, stamps),
            ChannelFormat.Int16 => Decode<short, T>(bytes, values, stamps),
            ChannelFormat.Int32 => Decode<int, T>(bytes, values, stamps),
            _ => Decode<long, T>(bytes, values, stamps),
        };

    public (int Samples, int Bytes) DecodeStrings(ReadOnlySpan<byte> bytes, Span<string> values, Span<double> stamps)
    {
        var (samples, at) = (0, 0);
        while (samples < stamps.Length && HeaderLength(bytes[at..], samples) is > 0 and var header)
        {
            if (!HoldsStrings(bytes[at..], header, samples))
            {
                break;
            }

            stamps[samples] = ReadStamp(bytes[at..]);
            at += header;
            foreach (ref var value in values.Slice(samples++ * channels, channels))
            {
                var (start, length) = (at + 1 + bytes[at], (int)StringLength(bytes[at..]));
                value = Encoding.UTF8.GetString(bytes.Slice(start, length));
                at = start + length;
            }
        }

        return (samples, at);
    }

    /// <summary>0 when there is no sample to read. The good samples before a corrupt one are delivered first.</summary>
    private static int HeaderLength(ReadOnlySpan<byte> bytes, int decoded) => bytes switch
    {
        [SampleFormat.DeducedStamp, ..] => 1,
        [SampleFormat.SentStamp, ..] => SampleFormat.StampedHeaderBytes,
        [var tag, ..] when decoded == 0 => throw new InvalidDataException($"it sent a corrupt sample (tag {tag})"),
        _ => 0,
    };

    private (int Samples, int Bytes) Decode<TWire, T>(ReadOnlySpan<byte> bytes, Span<T> values, Span<double> stamps)
        where TWire : unmanaged, INumberBase<TWire>
        where T : unmanaged, INumberBase<T>
    {
        var size = channels * Unsafe.SizeOf<TWire>();
        var (samples, at) = (0, 0);
        while (samples < stamps.Length && HeaderLength(bytes[at..], samples) is > 0 and var header && at + header + size <= bytes.Length)
        {
            stamps[samples] = ReadStamp(bytes[at..]);
            Convert<TWire, T>(bytes.Slice(at + header, size), values.Slice(samples++ * channels, channels));
            at += header + size;
        }

        return (samples, at);
    }

    private void Convert<TWire, T>(ReadOnlySpan<byte> bytes, Span<T> values)
        where TWire : unmanaged, INumberBase<TWire>
        where T : unmanaged, INumberBase<T>
    {
        if (typeof(TWire) == typeof(T) && !swap && !flushSubnormals)
        {
            bytes.CopyTo(MemoryMarshal.AsBytes(values));
            return;
        }

        for (var channel = 0; channel < values.Length; channel++)
        {
            var value = Read<TWire>(bytes[(channel * Unsafe.SizeOf<TWire>())..]);
            values[channel] = T.CreateSaturating(flushSubnormals && TWire.IsSubnormal(value) ? value * TWire.Zero : value);
        }
    }

    private double ReadStamp(ReadOnlySpan<byte> sample)
    {
        // liblsl takes a sent stamp of -1 as deduced too.
        var sent = sample[0] == SampleFormat.SentStamp ? Read<double>(sample[1..]) : -1;
        return previous = sent == -1 ? previous + interval : double.IsFinite(sent) ? sent : double.NaN;
    }

    /// <summary>Whether the sample has arrived whole. As with a corrupt tag, a fault waits until the samples before it are delivered.</summary>
    private bool HoldsStrings(ReadOnlySpan<byte> sample, int at, int decoded)
    {
        for (var channel = 0; channel < channels; channel++)
        {
            if (at >= sample.Length)
            {
                return false;
            }

            var width = sample[at];
            if (width is not (1 or 2 or 4 or 8))
            {
                return decoded > 0 ? false : throw new InvalidDataException("it sent a corrupt string");
            }

            if (at + width >= sample.Length)
            {
                return false;
            }

            var end = at + 1 + width + (long)Math.Min(StringLength(sample[at..]), int.MaxValue);
            if (end > LslLimits.LargestMessageBytes)
            {
                return decoded > 0 ? false : throw new InvalidDataException("it sent a sample of over 16 MiB");
            }

            at = (int)end;
        }

        return at <= sample.Length;
    }

    private ulong StringLength(ReadOnlySpan<byte> text) =>
        text[0] switch { 1 => text[1], 2 => Read<ushort>(text[1..]), 4 => Read<uint>(text[1..]), _ => Read<ulong>(text[1..]) };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Read<T>(ReadOnlySpan<byte> bytes)
        where T : unmanaged => (swap ? Unsafe.SizeOf<T>() : 1) switch
        {
            2 => Unsafe.BitCast<short, T>(BinaryPrimitives.ReverseEndianness(MemoryMarshal.Read<short>(bytes))),
            4 => Unsafe.BitCast<int, T>(BinaryPrimitives.ReverseEndianness(MemoryMarshal.Read<int>(bytes))),
            8 => Unsafe.BitCast<long, T>(BinaryPrimitives.ReverseEndianness(MemoryMarshal.Read<long>(bytes))),
            _ => MemoryMarshal.Read<T>(bytes),
        };
}
