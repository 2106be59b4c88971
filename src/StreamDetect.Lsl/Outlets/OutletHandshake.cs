namespace StreamDetect.Lsl;

/// <summary>The outlet's answers on its data port.</summary>
internal static class OutletHandshake
{
    private const string Unsupported = "LSL/110 505 Version not supported";

    /// <summary>Answers a request, unless it is for a feed: then it gives the feed's opening bytes and the queue length asked for.</summary>
    public static async Task<(byte[] Opening, int BufferSamples)?> AnswerAsync(Connection connection, Advert advert, CancellationToken cancellation)
    {
        var request = (await connection.ReadLineAsync(cancellation).ConfigureAwait(false)).Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var answer = "";
        switch (request)
        {
            case ["LSL:fullinfo"]:
                answer = advert.FullXml;
                break;
            case ["LSL:shortinfo"]:
                answer = advert.Matches(await connection.ReadLineAsync(cancellation).ConfigureAwait(false)) ? advert.ShortXml : "";
                break;
            case ["LSL:streamfeed"]:
                answer = Unsupported;
                break;
            case [var method, ..] when method.Split('/') is ["LSL:streamfeed", var version]:
                var headers = await connection.ReadHeadersAsync(cancellation).ConfigureAwait(false);
                if (Refusal(advert.Info, version, request.ElementAtOrDefault(1), headers) is not { } refusal)
                {
                    return (Opening(advert.Info, headers), Numbers.TryParse(headers.GetValueOrDefault("Max-Buffer-Length"), out int length) ? length : 0);
                }

                answer = refusal;
                break;
        }

        await connection.WriteAsync(answer, cancellation).ConfigureAwait(false);
        return null;
    }

    private static string? Refusal(StreamInfo info, string version, string? uid, Dictionary<string, string> headers)
    {
        // liblsl would fall back to protocol 1.00 for these.
        var needsOldProtocol = headers.GetValueOrDefault("Has-IEEE754-Floats") == "0"
            || (info.Format != ChannelFormat.String && Numbers.TryParse(headers.GetValueOrDefault("Value-Size"), out int width) && width != info.Format.Width());
        return !Numbers.TryParse(version, out int number) || number is < 110 or >= 200 ? Unsupported
            : uid is not null && uid != info.Uid ? "LSL/110 404 Not found"
            : needsOldProtocol ? Unsupported
            : null;
    }

    public static byte[] Opening(StreamInfo info, Dictionary<string, string> headers)
    {
        var suppress = info.Format is ChannelFormat.Float32 or ChannelFormat.Double64 && headers.GetValueOrDefault("Supports-Subnormals") == "0";
        var response = $"""
            LSL/110 200 OK
            UID: {info.Uid}
            Byte-Order: {SampleFormat.NativeByteOrder}
            Suppress-Subnormals: {(suppress ? 1 : 0)}
            Data-Protocol-Version: 110


            """;
        return [.. System.Text.Encoding.ASCII.GetBytes(response.ReplaceLineEndings("\r\n")), .. TestPatterns.Encode(info)];
    }
}
