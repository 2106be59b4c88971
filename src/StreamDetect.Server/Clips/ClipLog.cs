using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;

namespace StreamDetect.Server.Clips;

internal enum ClipEntryKind : byte { Head = 1, Samples = 2, Evidence = 3 }

internal readonly record struct ClipEntry(ClipEntryKind Kind, ReadOnlyMemory<byte> Body)
{
    public long FirstFrame => BinaryPrimitives.ReadInt64LittleEndian(Body.Span);

    public ReadOnlySpan<float> Frames => MemoryMarshal.Cast<byte, float>(Body.Span[sizeof(long)..]);
}

/// <summary>
/// How a clip is stored while it grows. EDF cannot serve, since its header fixes each channel's range before the samples are known.
/// An entry is the length and the CRC-32C of its rest, a byte for its kind, and a body.
/// </summary>
internal static class ClipLog
{
    private const int PrefixBytes = 2 * sizeof(uint);

    public static byte[] Entry(ClipHead head) => Entry(ClipEntryKind.Head, ClipFormat.ToJson(head), []);

    public static byte[] Entry(ClipEvidence evidence) => Entry(ClipEntryKind.Evidence, ClipFormat.ToJson(evidence), []);

    public static byte[] Entry(long firstFrame, ReadOnlySpan<float> frames) =>
        Entry(ClipEntryKind.Samples, BitConverter.GetBytes(firstFrame), MemoryMarshal.AsBytes(frames));

    /// <summary>The entries before the first that a crash has torn. Each is valid until the next.</summary>
    public static IEnumerable<ClipEntry> Read(Stream log, long length)
    {
        byte[] prefix = new byte[PrefixBytes], buffer = [];
        for (log.Position = 0; length - log.Position > PrefixBytes;)
        {
            log.ReadExactly(prefix);
            var size = BinaryPrimitives.ReadInt32LittleEndian(prefix);
            if (size < 1 || size > length - log.Position)
            {
                yield break;
            }

            buffer = buffer.Length < size ? new byte[size] : buffer;
            log.ReadExactly(buffer, 0, size);
            if (Checksum(buffer.AsSpan(0, size)) != BinaryPrimitives.ReadUInt32LittleEndian(prefix.AsSpan(sizeof(int))))
            {
                yield break;
            }

            yield return new ClipEntry((ClipEntryKind)buffer[0], buffer.AsMemory(1, size - 1));
        }
    }

    private static byte[] Entry(ClipEntryKind kind, ReadOnlySpan<byte> body, ReadOnlySpan<byte> moreBody)
    {
        byte[] entry = [.. stackalloc byte[PrefixBytes], (byte)kind, .. body, .. moreBody];
        BinaryPrimitives.WriteInt32LittleEndian(entry, entry.Length - PrefixBytes);
        BinaryPrimitives.WriteUInt32LittleEndian(entry.AsSpan(sizeof(int)), Checksum(entry.AsSpan(PrefixBytes)));
        return entry;
    }

    private static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        var sum = uint.MaxValue;
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
        {
            sum = BitOperations.Crc32C(sum, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        }

        foreach (var last in bytes)
        {
            sum = BitOperations.Crc32C(sum, last);
        }

        return ~sum;
    }
}
