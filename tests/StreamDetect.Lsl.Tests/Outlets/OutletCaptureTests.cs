using System.Net;
using System.Text;

namespace StreamDetect.Lsl.Tests.Outlets;

public sealed class OutletCaptureTests : LoopbackTest
{
    [Fact]
    public async Task Every_captured_request_gets_the_opening_that_liblsl_gave()
    {
        foreach (var file in Captures.OfKind("feed-request"))
        {
            var feedFile = file.Replace("request", "feed", StringComparison.Ordinal);
            var feed = Captures.Decoded(feedFile);
            var captured = Captures.InfoOf(feed);
            var outlet = Offer(captured);
            var opening = Retarget(Captures.Bytes(feedFile)[..(int)feed.GetProperty("samples")[0].Number("offset")]);
            Assert.Equal(opening, await AskAsync(outlet, Retarget(Captures.Bytes(file)), opening.Length));

            byte[] Retarget(byte[] bytes) => Encoding.Latin1.GetBytes(Encoding.Latin1.GetString(bytes).Replace(captured.Uid, outlet.Info.Uid, StringComparison.Ordinal));
        }
    }

    [Theory]
    [InlineData("LSL:streamfeed/110 someone-else\r\n\r\n", "response-404.bin")]
    [InlineData("LSL:streamfeed/200\r\n\r\n", "response-505.bin")]
    [InlineData("LSL:streamfeed/110\r\nValue-Size: 8\r\n\r\n", "response-505.bin")]
    [InlineData("LSL:streamfeed/110\r\nhas-ieee754-floats: 0 ; note\r\n\r\n", "response-505.bin")]
    [InlineData("LSL:streamfeed\r\n100 0\r\n", "response-505.bin")]
    public async Task A_request_that_cannot_be_served_is_refused(string request, string response) =>
        Assert.Equal(Captures.Bytes(response), await AskAsync(Offer(Eeg), Encoding.ASCII.GetBytes(request)));

    [Fact]
    public async Task A_request_without_a_buffer_gets_the_patterns_and_a_close() =>
        Assert.Equal(Captures.Bytes("feed-float32.bin")[131..173], (await AskAsync(Offer(Eeg), "LSL:streamfeed/110\r\n\r\n"u8.ToArray()))[131..]);

    [Fact]
    public async Task The_data_port_describes_the_stream()
    {
        var outlet = Offer(StreamXml.Read(Captures.Text("fullinfo-reply.bin"), null));
        Assert.Equal(outlet.Info.Channels, Read(await AskAsync(outlet, Captures.Bytes("fullinfo-request.bin"))).Channels);
        Assert.Equal(outlet.Info.Uid, Read(await AskAsync(outlet, "LSL:shortinfo\r\ntype='EEG'\r\n"u8.ToArray())).Uid);
        Assert.Empty(await AskAsync(outlet, "LSL:shortinfo\r\ntype='ECG'\r\n"u8.ToArray()));

        static StreamInfo Read(byte[] xml) => StreamXml.Read(Encoding.UTF8.GetString(xml), null);
    }

    [Fact]
    public async Task Every_captured_query_is_answered_on_the_shared_port()
    {
        var described = StreamXml.Read(Captures.Text("fullinfo-reply.bin"), null);
        var session = Config with { SessionId = "default" };
        foreach (var file in Captures.OfKind("query"))
        {
            using var outlet = new StreamOutlet(file == "query-recovery.bin" ? described with { Name = "amp" } : described, session);
            var (decoded, query, asker) = (Captures.Decoded(file), QueryDatagram.Read(Captures.Text(file))!, Udp());
            Assert.Equal(new QueryDatagram(decoded.Field("query"), (int)decoded.Number("return_port"), decoded.Field("query_id")), query);
            Assert.Equal(Captures.Bytes(file), query.ToBytes());

            var ours = query with { ReplyPort = ((IPEndPoint)asker.LocalEndPoint!).Port };
            await asker.SendToAsync(ours.ToBytes(), new IPEndPoint(IPAddress.Loopback, Config.MulticastPort), Patience);
            var buffer = new byte[4096];
            var reply = Encoding.UTF8.GetString(buffer, 0, await asker.ReceiveAsync(buffer, Patience)).Split("\r\n", 2);
            Assert.Equal((query.Id, outlet.Info.Uid), (reply[0], StreamXml.Read(reply[1], null).Uid));
        }
    }
}
