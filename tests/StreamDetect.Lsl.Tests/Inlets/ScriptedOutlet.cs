using System.Net;
using System.Net.Sockets;
using System.Text;

namespace StreamDetect.Lsl.Tests.Inlets;

/// <summary>A data port that describes a stream, answers one feed request with the bytes given, and closes. With none, it stays silent.</summary>
internal sealed class ScriptedOutlet : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);

    public ScriptedOutlet(StreamInfo info, byte[]? feed)
    {
        listener.Start();
        Info = info with { Address = IPAddress.Loopback, V4Ports = (((IPEndPoint)listener.LocalEndpoint).Port, 0) };
        Request = feed is null ? Task.FromResult("") : ServeAsync(feed);
    }

    public StreamInfo Info { get; }

    public Task<string> Request { get; }

    public void Dispose() => listener.Dispose();

    private async Task<string> ServeAsync(byte[] feed)
    {
        await AnswerAsync("\r\n", Encoding.UTF8.GetBytes(StreamXml.Write(Info, full: true)));
        return await AnswerAsync("\r\n\r\n", feed);
    }

    private async Task<string> AnswerAsync(string requestEnd, byte[] answer)
    {
        using var client = await listener.AcceptTcpClientAsync();
        var (request, next) = ("", new byte[1]);
        while (!request.EndsWith(requestEnd, StringComparison.Ordinal))
        {
            await client.GetStream().ReadExactlyAsync(next);
            request += (char)next[0];
        }

        await client.GetStream().WriteAsync(answer);
        return request;
    }
}
