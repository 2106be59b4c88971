namespace StreamDetect.Lsl;

internal static class SampleFormat
{
    public const byte DeducedStamp = 1;
    public const byte SentStamp = 2;
    public const int StampedHeaderBytes = 1 + sizeof(double);

    public static int NativeByteOrder => BitConverter.IsLittleEndian ? 1234 : 4321;

    /// <summary>Bytes for each value; 0 for strings.</summary>
    public static int Width(this ChannelFormat format) => format switch
    {
        ChannelFormat.Int8 => 1,
        ChannelFormat.Int16 => 2,
        ChannelFormat.Int32 or ChannelFormat.Float32 => 4,
        ChannelFormat.Int64 or ChannelFormat.Double64 => 8,
        _ => 0,
    };

    public static string WireName(this ChannelFormat format) => format.ToString().ToLowerInvariant();

    /// <summary>Checks a caller's buffer against the stream, and says how many whole samples it holds.</summary>
    public static int SamplesIn(this StreamInfo info, int values, bool strings) => strings == (info.Format == ChannelFormat.String)
        ? values / info.ChannelCount
        : throw new InvalidOperationException($"The stream holds {info.Format.WireName()} values, not {(strings ? "strings" : "numbers")}.");
}
