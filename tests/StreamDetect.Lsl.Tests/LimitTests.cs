using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Xml.Linq;
using StreamDetect.Lsl.Tests.Inlets;

namespace StreamDetect.Lsl.Tests;

/// <summary>Each limit, at it and just past it.</summary>
public sealed class LimitTests : LoopbackTest
{
    private static readonly StreamInfo Plain = Eeg with { Uid = "u", V4Ports = (1, 0) };

    private static readonly Dictionary<string, Func<int, string>> Descriptions = new()
    {
        ["channel_count, '100001'"] = past => Xml(Plain with { ChannelCount = LslLimits.MostChannels + past }),
        ["nominal_srate, '1000000001'"] = past => Xml(Plain with { NominalRateHz = LslLimits.HighestRateHz + past }),
        ["nominal_srate, '9.9"] = past => Xml(Plain with { NominalRateHz = LslLimits.LowestRateHz - (past * 1e-9) }),
        ["name of over 1024"] = past => Xml(Plain with { Name = new string('x', LslLimits.LongestField + past) }),
        ["label of over 1024"] = past => Xml(Plain with { Channels = [new(new string('x', LslLimits.LongestField + past))] }),
        ["invalid uid"] = past => Xml(Plain with { Uid = new string('x', LslLimits.LongestId + past) }),
        ["over 100000 channels"] = past => WithDesc(Times("<channel/>", LslLimits.MostChannels + past)),
        ["nested over 64"] = past => WithDesc(Times("<a>", LslLimits.DeepestNesting - 2 + past) + Times("</a>", LslLimits.DeepestNesting - 2 + past)),
        ["over 256 attributes"] = past => WithDesc($"<a{string.Concat(Enumerable.Range(0, LslLimits.MostAttributes + past).Select(i => $" a{i}='\">'"))}/>"),
    };

    public static TheoryData<string> Reasons => [.. Descriptions.Keys];

    [Theory]
    [MemberData(nameof(Reasons))]
    public void A_description(string reason)
    {
        Assert.Equal("EEG", StreamXml.Read(Descriptions[reason](0), null).Type);
        Assert.Contains(reason, Assert.Throws<InvalidDataException>(() => StreamXml.Read(Descriptions[reason](1), null)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void An_outlet_keeps_to_what_an_inlet_takes()
    {
        Offer(Eeg with { Name = new string('x', LslLimits.LongestField) });
        var fault = Assert.Throws<LslException>(() => Offer(Eeg with { Name = new string('x', LslLimits.LongestField + 1) }));
        Assert.Contains("name of over 1024", fault.Message, StringComparison.Ordinal);
        Assert.Throws<ArgumentException>(() => Offer(Eeg with { NominalRateHz = LslLimits.LowestRateHz / 2 }));
    }

    [Fact]
    public async Task A_description_that_contradicts_the_reply_is_refused()
    {
        var outlet = Own(new ScriptedOutlet(Plain, []));
        var fault = await Assert.ThrowsAsync<LslException>(() => ConnectAsync(outlet.Info with { ChannelCount = 2 }));
        Assert.Contains("another channel count", fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Messages_lines_and_headers()
    {
        var pairs = Own(new SocketPairs());
        await CheckAsync("over 16 MiB", past => new string('x', LslLimits.LargestMessageBytes + past), connection => connection.ReadToEndAsync(Patience));
        await CheckAsync("over 8192 bytes", past => new string('x', LslLimits.LongestLineBytes - 1 + past) + "\n", connection => connection.ReadLineAsync(Patience));
        await CheckAsync("over 64 headers", past => Times("a: b\r\n", LslLimits.MostHeaders + past) + "\r\n", connection => connection.ReadHeadersAsync(Patience));

        async Task CheckAsync(string reason, Func<int, string> text, Func<Connection, Task> read)
        {
            Assert.Null(await pairs.RefusalAsync(Encoding.ASCII.GetBytes(text(0)), read));
            Assert.Contains(reason, await pairs.RefusalAsync(Encoding.ASCII.GetBytes(text(1)), read), StringComparison.Ordinal);
        }
    }

    [Fact]
    public void A_sample_is_refused_by_its_claim_before_it_arrives()
    {
        Assert.Equal((0, 0), Decode(LslLimits.LargestMessageBytes));
        Assert.Contains("over 16 MiB", Assert.Throws<InvalidDataException>(() => Decode(LslLimits.LargestMessageBytes + 1)).Message, StringComparison.Ordinal);

        static (int, int) Decode(int sampleBytes) => new SampleDecoder(Plain with { ChannelCount = 2, Format = ChannelFormat.String })
            .DecodeStrings([1, 1, 1, 65, 4, .. BitConverter.GetBytes(sampleBytes - 9)], new string[2], new double[1]);
    }

    [Fact]
    public void Queries()
    {
        var advert = new Advert(Plain);
        Assert.True(advert.Matches("true()".PadRight(LslLimits.LongestQuery)));
        Assert.False(advert.Matches("true()".PadRight(LslLimits.LongestQuery + 1)));
        Assert.Throws<LslException>(() => StreamQuery.InSession("default", "true()".PadRight(LslLimits.LongestQuery)));
        Assert.NotNull(QueryDatagram.Read($"LSL:shortinfo\r\n\r\n1 {new string('1', LslLimits.LongestId)}"));
        Assert.Null(QueryDatagram.Read($"LSL:shortinfo\r\n\r\n1 {new string('1', LslLimits.LongestId + 1)}"));
    }

    [Theory]
    [InlineData(-100, true)]
    [InlineData(0, false)]
    public void Text_that_a_query_reads_counts_as_steps(int beyond, bool matches) =>
        Assert.Equal(matches, new Advert(Plain with { Desc = new XElement("desc", new string('x', LslLimits.MostQuerySteps + beyond)) }).Matches("string(desc)"));

    [Fact]
    public async Task Streams_in_reach()
    {
        List<string> warnings = [];
        var search = Own(new Search(Config, null, warnings.Add));
        var xml = Xml(Plain with { SessionId = Config.SessionId, Uid = "#" });
        for (var stream = 0; stream <= LslLimits.MostStreams; stream++)
        {
            Assert.Empty(warnings);
            await search.OnReply(Encoding.UTF8.GetBytes($"{search.Id}\r\n{xml.Replace("#", $"{stream}", StringComparison.Ordinal)}"), new IPEndPoint(IPAddress.Loopback, 1));
        }

        Assert.Equal(LslLimits.MostStreams, search.Streams().Length);
        Assert.Contains("Over 10000", Assert.Single(warnings), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Connections_to_an_outlet()
    {
        var outlet = Offer(Eeg);
        var request = Encoding.ASCII.GetBytes(InletHandshake.Request(outlet.Info, 1));
        for (var count = 0; count < LslLimits.MostConnections; count++)
        {
            Assert.Single(await AskAsync(outlet, request, expectedBytes: 1));
        }

        var extra = Own(new TcpClient(AddressFamily.InterNetwork));
        await extra.ConnectAsync(IPAddress.Loopback, outlet.Info.Ports.Data, Patience);
        using var soon = CancellationTokenSource.CreateLinkedTokenSource(Patience);

        // Half the handshake's own timeout, which would close a silent connection too.
        soon.CancelAfter(TimeSpan.FromSeconds(15));
        Assert.Equal(0, await extra.Client.ReceiveAsync(new byte[1], soon.Token));
        Assert.Equal(LslLimits.MostConnections, outlet.InletCount);
    }

    private static string Xml(StreamInfo info) => StreamXml.Write(info, full: true);

    private static string WithDesc(string content) => Xml(Plain).Replace("<desc />", $"<desc>{content}</desc>", StringComparison.Ordinal);

    private static string Times(string text, int count) => string.Concat(Enumerable.Repeat(text, count));
}
