using System.Net;
using System.Net.Sockets;
using System.Text;
using StreamDetect.Lsl;

namespace StreamDetect.Cli.Tests.Intake;

/// <summary>Can be found and described like an EEG stream, and then sends random bytes.</summary>
internal sealed class GarbageSender : IDisposable
{
    private readonly TcpListener data = new(IPAddress.Loopback, 0);
    private readonly UdpClient service;
    private readonly string description;

    public GarbageSender(string name, LslConfig lsl)
    {
        data.Start();
        service = new UdpClient(new IPEndPoint(IPAddress.Loopback, lsl.BasePort + lsl.PortRange - 1));
        description = $"""
            <?xml version="1.0"?><info><name>{name}</name><type>EEG</type><channel_count>2</channel_count><channel_format>float32</channel_format>
            <source_id>{name}</source_id><nominal_srate>250</nominal_srate><version>1.100000</version><created_at>1</created_at><uid>{Guid.NewGuid()}</uid>
            <session_id>{lsl.SessionId}</session_id><hostname>localhost</hostname><v4data_port>{((IPEndPoint)data.LocalEndpoint).Port}</v4data_port>
            <v4service_port>0</v4service_port><desc><channels><channel><label>C3-P3</label></channel><channel><label>C4-P4</label></channel></channels></desc></info>
            """;
        _ = AnswerQueriesAsync();
        _ = ServeAsync();
    }

    public void Dispose()
    {
        data.Dispose();
        service.Dispose();
    }

    private async Task AnswerQueriesAsync()
    {
        while (true)
        {
            var portAndId = Encoding.UTF8.GetString((await service.ReceiveAsync()).Buffer).Split("\r\n")[2].Split(' ');
            await service.SendAsync(Encoding.UTF8.GetBytes($"{portAndId[1]}\r\n{description}"), IPEndPoint.Parse($"127.0.0.1:{portAndId[0]}"));
        }
    }

    private async Task ServeAsync()
    {
        var garbage = new byte[4096];
        new Random(1).NextBytes(garbage);
        while (true)
        {
            using var client = await data.AcceptTcpClientAsync();
            using var request = new StreamReader(client.GetStream());
            await client.GetStream().WriteAsync(await request.ReadLineAsync() == "LSL:fullinfo" ? Encoding.UTF8.GetBytes(description) : garbage);
        }
    }
}
