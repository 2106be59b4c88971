using System.Text;

namespace StreamDetect.Lsl.Tests.Inlets;

public sealed class InletCaptureTests : LoopbackTest
{
    [Fact]
    public async Task Every_captured_feed_gives_its_values_and_stamps()
    {
        foreach (var file in Captures.OfKind("feed"))
        {
            var feed = Captures.Decoded(file);
            var inlet = await ConnectAsync(Own(new ScriptedOutlet(Captures.InfoOf(feed), Captures.Bytes(file))).Info);
            var stamps = inlet.Info.Format switch
            {
                ChannelFormat.String => Check(await ReadStringsToEndAsync(inlet)),
                ChannelFormat.Float32 => Check(await ReadToEndAsync<float>(inlet)),
                ChannelFormat.Double64 => Check(await ReadToEndAsync<double>(inlet)),
                _ => Check(await ReadToEndAsync<long>(inlet)),
            };
            Assert.Equal(feed.GetProperty("samples").EnumerateArray().Select(sample => sample.Number("stamp")), stamps);

            double[] Check<T>((T[] Values, double[] Stamps) read)
                where T : IParsable<T>
            {
                Assert.Equal(Captures.ValuesOf<T>(feed), read.Values);
                return read.Stamps;
            }
        }
    }

    [Fact]
    public async Task The_request_has_the_headers_that_liblsl_sends()
    {
        var outlet = Script(Captures.Bytes("feed-float32.bin"));
        await ConnectAsync(outlet.Info, new InletOptions { MaxBuffered = TimeSpan.FromSeconds(1000 / 256.0) });
        var ours = (await outlet.Request).Split("\r\n").Where(line => line != "Endian-Performance: 0");
        Assert.Equal(Captures.Text("request-float32.bin").Split("\r\n").Where(line => line.Split(':')[0] is not ("Endian-Performance" or "Hostname" or "Source-Id" or "Session-Id")), ours);
    }

    [Theory]
    [InlineData("response-404.bin", "another stream now has its port")]
    [InlineData("response-505.bin", "505 Version not supported")]
    [InlineData("response-downgrade.bin", "protocol 1.00")]
    [InlineData("feed-float32.bin", "another stream now has its port")]
    [InlineData("feed-float32-not-finite.bin", "test patterns")]
    public async Task A_refusal_or_a_mismatch_says_why(string file, string reason)
    {
        var info = Eeg with { Format = ChannelFormat.Int32, Uid = "91df2107-7110-4227-a781-0d571f3c7d97" };
        var fault = await Assert.ThrowsAsync<LslException>(() => ConnectAsync(Own(new ScriptedOutlet(info, Captures.Bytes(file))).Info));
        Assert.Contains(reason, fault.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(new byte[] { 7, 0, 0 }, "corrupt sample")]
    [InlineData(new byte[] { 1, 0, 0 }, "middle of a sample")]
    public async Task Good_samples_arrive_before_a_fault_is_reported(byte[] tail, string reason)
    {
        var inlet = await ConnectAsync(Script([.. Captures.Bytes("feed-float32.bin"), .. tail]).Info);
        var samples = 0;
        var fault = await Assert.ThrowsAsync<LslException>(async () =>
        {
            while (await inlet.ReadAsync<float>(new float[30], new double[10], Patience) is > 0 and var count)
            {
                samples += count;
            }
        });
        Assert.Equal(4, samples);
        Assert.Contains(reason, fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Stamps_are_unknown_until_the_first_is_sent()
    {
        var feed = Captures.Bytes("feed-float32.bin");
        var (_, stamps) = await ReadToEndAsync<float>(await ConnectAsync(Script([.. feed[..173], .. feed[194..]]).Info));
        Assert.Equal([double.NaN, double.NaN, 1001.25], stamps);
    }

    [Fact]
    public async Task Subnormals_are_flushed_when_the_outlet_asks()
    {
        var feed = Encoding.Latin1.GetString(Captures.Bytes("feed-float32.bin")).Replace("Subnormals: 0", "Subnormals: 1", StringComparison.Ordinal);
        var (values, _) = await ReadToEndAsync<float>(await ConnectAsync(Script(Encoding.Latin1.GetBytes(feed)).Info));
        Assert.Equal([0, 16777216, -187.5f], values[6..9]);
    }

    [Theory]
    [InlineData("x", "line of over")]
    [InlineData("a: b\r\n", "over 64 headers")]
    public async Task A_handshake_without_end_is_cut_off(string repeated, string reason)
    {
        var outlet = Script(Encoding.ASCII.GetBytes("LSL/110 200 OK\r\n" + string.Concat(Enumerable.Repeat(repeated, 9000))));
        Assert.Contains(reason, (await Assert.ThrowsAsync<LslException>(() => ConnectAsync(outlet.Info))).Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_silent_peer_times_out()
    {
        var outlet = Own(new ScriptedOutlet(Eeg, feed: null));
        var fault = await Assert.ThrowsAsync<LslException>(() => ConnectAsync(outlet.Info, new InletOptions { ConnectTimeout = TimeSpan.FromSeconds(0.1) }));
        Assert.Contains("did not answer within 0.1 s", fault.Message, StringComparison.Ordinal);
    }

    private ScriptedOutlet Script(byte[] feed) => Own(new ScriptedOutlet(Captures.InfoOf(Captures.Decoded("feed-float32.bin")), feed));
}
