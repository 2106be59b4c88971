using static System.Buffers.Binary.BinaryPrimitives;

namespace StreamDetect.Recordings.Reading;

/// <summary>How one value is stored in a binary file.</summary>
internal sealed class NumberFormat(int bytes, NumberFormat.Decoder decode)
{
    public delegate double Decoder(ReadOnlySpan<byte> stored);

    public static NumberFormat Int8 { get; } = new(1, stored => (sbyte)stored[0]);

    public static NumberFormat Int16 { get; } = new(2, stored => ReadInt16LittleEndian(stored));

    public static NumberFormat UInt16 { get; } = new(2, stored => ReadUInt16LittleEndian(stored));

    public static NumberFormat Int32 { get; } = new(4, stored => ReadInt32LittleEndian(stored));

    public static NumberFormat Int64 { get; } = new(8, stored => ReadInt64LittleEndian(stored));

    public static NumberFormat Float32 { get; } = new(4, stored => ReadSingleLittleEndian(stored));

    public static NumberFormat Float64 { get; } = new(8, ReadDoubleLittleEndian);

    public static NumberFormat BigInt16 { get; } = new(2, stored => ReadInt16BigEndian(stored));

    public static NumberFormat BigUInt16 { get; } = new(2, stored => ReadUInt16BigEndian(stored));

    public static NumberFormat BigInt32 { get; } = new(4, stored => ReadInt32BigEndian(stored));

    public int Bytes => bytes;

    public double Read(ReadOnlySpan<byte> stored) => decode(stored);

    /// <summary>Takes the wanted channels out of one stored value of every channel.</summary>
    public void ReadFrame(ReadOnlySpan<byte> stored, ReadOnlySpan<WantedChannel> channels, Span<float> frame)
    {
        for (var i = 0; i < channels.Length; i++)
        {
            frame[i] = (float)(decode(stored[(channels[i].Index * bytes)..]) * channels[i].Gain);
        }
    }
}
