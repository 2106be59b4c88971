using System.Net;

namespace StreamDetect.Lsl;

/// <summary>The inlet's requests to a data port. A peer's fault is an <see cref="InvalidDataException"/>.</summary>
internal static class InletHandshake
{
    private const string OldProtocol = "it speaks LSL protocol 1.00, which is not supported; update the sender's liblsl";
    private const string Replaced = "it has closed, and another stream now has its port";

    public static Task<Connection> OpenAsync(StreamInfo stream, CancellationToken cancellation) => Connection.OpenAsync(
        new IPEndPoint(stream.Address ?? throw new ArgumentException("The stream must come from a resolver or an outlet.", nameof(stream)), stream.Ports.Data),
        cancellation);

    public static async Task<StreamInfo> DescribeAsync(StreamInfo stream, CancellationToken cancellation)
    {
        using var connection = await OpenAsync(stream, cancellation).ConfigureAwait(false);
        await connection.WriteAsync("LSL:fullinfo\r\n", cancellation).ConfigureAwait(false);
        var full = StreamXml.Read(await connection.ReadToEndAsync(cancellation).ConfigureAwait(false), stream.Address);
        return full.Uid != stream.Uid ? throw new InvalidDataException(Replaced)
            : full.ProtocolVersion < 110 ? throw new InvalidDataException(OldProtocol)
            : (full.ChannelCount, full.NominalRateHz, full.Format) != (stream.ChannelCount, stream.NominalRateHz, stream.Format)
                ? throw new InvalidDataException("its description gives another channel count, rate or format than it announced")
            : full with { V4Ports = stream.V4Ports, V6Ports = stream.V6Ports };
    }

    public static async Task<SampleDecoder> SubscribeAsync(Connection connection, StreamInfo stream, int bufferSamples, CancellationToken cancellation)
    {
        await connection.WriteAsync(Request(stream, bufferSamples), cancellation).ConfigureAwait(false);
        var status = await connection.ReadLineAsync(cancellation).ConfigureAwait(false);
        if (status.Split(' ') is not [['L', 'S', 'L', '/', '1', _, _], ['2', _, _], ..])
        {
            throw new InvalidDataException(status.Contains(" 404 ", StringComparison.Ordinal) ? Replaced
                : status.Length == 0 ? "it closed without an answer" : $"it answered '{StreamXml.Excerpt(status)}'");
        }

        var headers = await connection.ReadHeadersAsync(cancellation).ConfigureAwait(false);
        if (!headers.GetValueOrDefault("UID", stream.Uid).Equals(stream.Uid, StringComparison.OrdinalIgnoreCase))
        {
            throw new InvalidDataException(Replaced);
        }

        if (headers.GetValueOrDefault("Data-Protocol-Version", "100") is not "110" and var version)
        {
            throw new InvalidDataException(version == "100" ? OldProtocol : $"it speaks the unknown protocol '{StreamXml.Excerpt(version)}'");
        }

        var bigEndian = headers.GetValueOrDefault("Byte-Order", "0") switch
        {
            "0" => !BitConverter.IsLittleEndian,
            "1234" => false,
            "4321" => true,
            var other => throw new InvalidDataException($"it uses the unknown byte order '{StreamXml.Excerpt(other)}'"),
        };
        int length;
        while ((length = TestPatterns.Check(stream, bigEndian, connection.Unread)) == 0)
        {
            if (!await connection.FillAsync(cancellation).ConfigureAwait(false))
            {
                throw new InvalidDataException("it closed during the handshake");
            }
        }

        connection.Consume(length);
        return new SampleDecoder(stream, bigEndian, headers.GetValueOrDefault("Suppress-Subnormals") == "1");
    }

    // A positive Max-Chunk-Length makes older outlets hold samples back. Outlets ignore the headers that name the inlet.
    public static string Request(StreamInfo stream, int bufferSamples) => $"""
        LSL:streamfeed/110 {stream.Uid}
        Native-Byte-Order: {SampleFormat.NativeByteOrder}
        Endian-Performance: 0
        Has-IEEE754-Floats: 1
        Supports-Subnormals: 1
        Value-Size: {stream.Format.Width()}
        Data-Protocol-Version: 110
        Max-Buffer-Length: {bufferSamples}
        Max-Chunk-Length: 0


        """.ReplaceLineEndings("\r\n");
}
