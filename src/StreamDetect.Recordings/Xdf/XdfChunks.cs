using System.Buffers.Binary;
using StreamDetect.Recordings.Reading;

namespace StreamDetect.Recordings.Xdf;

internal enum XdfTag
{
    StreamHeader = 2,
    Samples = 3,
    ClockOffset = 4,
}

/// <summary>The pieces that chunks are made of. Each read gives null or false where the bytes are wrong or run out.</summary>
internal static class XdfChunks
{
    /// <summary>Far more than any file holds, and safe to add to a position.</summary>
    private const ulong LargestVarint = 1UL << 60;

    public static long? ReadVarint(this ByteReader bytes)
    {
        if (bytes.Peek(9) is not [(1 or 4 or 8) and var width, .. var rest] || rest.Length < width)
        {
            return null;
        }

        var value = width == 1 ? rest[0] : width == 4 ? BinaryPrimitives.ReadUInt32LittleEndian(rest) : BinaryPrimitives.ReadUInt64LittleEndian(rest);
        bytes.Position += 1 + width;
        return value <= LargestVarint ? (long)value : null;
    }

    /// <summary>The end may lie past the file's.</summary>
    public static (XdfTag Tag, long End)? ReadChunkHead(this ByteReader bytes) => bytes.ReadVarint() is >= 2 and var length && bytes.Peek(2).Length == 2
        ? ((XdfTag)BinaryPrimitives.ReadUInt16LittleEndian(bytes.Take(2)), bytes.Position - 2 + length)
        : null;

    public static uint? ReadStreamId(this ByteReader bytes) => bytes.Peek(4).Length == 4 ? BinaryPrimitives.ReadUInt32LittleEndian(bytes.Take(4)) : null;

    public static double ReadDouble(this ByteReader bytes) => BinaryPrimitives.ReadDoubleLittleEndian(bytes.Take(8));

    public static bool SkipSample(this ByteReader bytes, XdfStream stream, long end)
    {
        if (bytes.Peek(1) is not [(0 or 8) and var stampBytes])
        {
            return false;
        }

        bytes.Position += 1 + stampBytes + (stream.ChannelCount * (stream.Numbers?.Bytes ?? 0));
        for (var i = 0; stream.Numbers is null && i < stream.ChannelCount; i++)
        {
            if (bytes.ReadVarint() is not { } length)
            {
                return false;
            }

            bytes.Position += length;
        }

        return bytes.Position <= end;
    }
}
