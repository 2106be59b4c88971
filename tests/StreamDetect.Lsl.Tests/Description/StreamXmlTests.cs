using System.Xml.Linq;
using CsCheck;

namespace StreamDetect.Lsl.Tests.Description;

public sealed class StreamXmlTests
{
    private static readonly StreamInfo Plain = new("Bed", "EEG", 1, 250.5) { Uid = "u" };

    [Theory]
    [InlineData("shortinfo-reply.bin")]
    [InlineData("fullinfo-reply.bin")]
    public void Captured_descriptions_are_read(string file)
    {
        var (text, want) = (Captures.Text(file), Captures.Decoded(file).GetProperty("info"));
        var info = StreamXml.Read(text[text.IndexOf('<', StringComparison.Ordinal)..], null);
        Assert.Equal(
            ((string[])["name", "type", "channel_format", "source_id", "uid", "session_id", "hostname"]).Select(name => want.Field(name)),
            [info.Name, info.Type, info.Format.WireName(), info.SourceId, info.Uid, info.SessionId, info.Hostname]);
        Assert.Equal(
            ((string[])["channel_count", "nominal_srate", "version", "created_at", "v4data_port", "v4service_port"]).Select(name => want.Number(name)),
            [info.ChannelCount, info.NominalRateHz, info.ProtocolVersion / 100.0, info.CreatedAt, info.V4Ports.Data, info.V4Ports.Service]);
        Assert.Equal(want.GetProperty("channels").EnumerateArray().Select(channel => new ChannelInfo(channel.Field("label"), channel.Field("unit"), channel.Field("type"))), info.Channels);
        Assert.Equal(Names(text[text.IndexOf('<', StringComparison.Ordinal)..]), Names(StreamXml.Write(info, full: true)));

        static IEnumerable<XName> Names(string xml) => XElement.Parse(xml).Descendants().Select(element => element.Name);
    }

    [Fact]
    public void Other_senders_spellings_of_channel_metadata_are_read()
    {
        var desc = XElement.Parse("<desc><channel><name> Cz </name><units>mV</units></channel></desc>");
        Assert.Equal([new ChannelInfo("Cz", "mV")], StreamXml.Read(StreamXml.Write(Plain with { Desc = desc }, full: true), null).Channels);
    }

    [Theory]
    [InlineData("<channel_count>1", "<channel_count>0", "channel_count")]
    [InlineData("<channel_count>1", "<channel_count>1e9", "channel_count")]
    [InlineData("<channel_count>1", "<channel_count>1.5", "channel_count")]
    [InlineData("250.5", "1e-320", "nominal_srate")]
    [InlineData("250.5", "NaN", "nominal_srate")]
    [InlineData("float32", "undefined", "channel_format")]
    [InlineData("<uid>u", "<uid>u&#10;Header: 1", "uid")]
    [InlineData("<v4data_port>0", "<v4data_port>70000", "v4data_port")]
    [InlineData("Bed", "", "no name")]
    [InlineData("<info>", "<!DOCTYPE info [<!ENTITY a 'b'>]><info>", "XML")]
    [InlineData("</info>", "", "XML")]
    public void An_invalid_description_says_what_is_wrong(string good, string bad, string reason) =>
        Assert.Contains(reason, FaultWith(good, bad), StringComparison.Ordinal);

    [Fact]
    public void Half_a_surrogate_pair_becomes_a_replacement_character() =>
        Assert.Equal("B\ufffdd", StreamXml.Read(StreamXml.Write(Plain, full: true).Replace("Bed", "B&#xD800;d", StringComparison.Ordinal), null).Name);

    [Fact]
    public void Any_name_and_rate_survive_the_trip() =>
        Gen.Select(Gen.String[Gen.Char['\u0001', '\u0200'], 0, 30], Gen.Double[LslLimits.LowestRateHz, 1e6]).Seeded().Sample(
            (name, rate) =>
            {
                var info = Plain with { Name = $"x{name}", NominalRateHz = rate };
                var read = StreamXml.Read(StreamXml.Write(info, full: false), null);
                Assert.Equal((info.Name, rate), (read.Name, read.NominalRateHz));
            },
            threads: 1);

    private static string FaultWith(string good, string bad) => Assert.Throws<InvalidDataException>(
        () => StreamXml.Read(StreamXml.Write(Plain, full: true).Replace(good, bad, StringComparison.Ordinal), null)).Message;
}
