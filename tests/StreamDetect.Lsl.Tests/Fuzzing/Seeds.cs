using System.Buffers;
using System.Text;
using System.Xml.Linq;

namespace StreamDetect.Lsl.Tests.Fuzzing;

/// <summary>Sound messages from our own writers, and the tokens to damage them with.</summary>
internal static class Seeds
{
    public static readonly string[] XmlWords =
    [
        "<a>", "</a>", "<a/>", "<desc>", "<channel/>", "<channels/>", "<name>x</name>", "<![CDATA[<]]>", "<!-- ' -->", "<?a b?>", "<!DOCTYPE a [<!ENTITY e 'e'>]>",
        "&e;", "&amp;", "&#0;", "&#10;", "&#xD800;", "&#x110000;", "&#xFFFFFFFF;", " a='1'", " xmlns='u'", " xmlns:p=''", " xmlns:xml='u'", " xml:space='x'", "p:",
        "<a xmlns='http://www.w3.org/2000/xmlns/'/>", "<xml:a/>", "<xmlns:a/>", " encoding='utf-16'", "string", "int64",
    ];

    public static readonly string[] QueryWords =
    [
        "(", ")", "[", "]", "'", "-", "/", "..", "//*", "[//*", "[1]", "|/", " or 1", " div 0", "not(", "concat(/,/)", "translate(/,/,/)", "substring(/,1e9,-1)", "id(/)",
        "lang('a')", "last()", "$a", "p:a", "@*", "/namespace::*", "/preceding::*", "/following::node()", "/ancestor-or-self::*", "document('a')",
    ];

    public static readonly string[] HeaderWords =
    [
        ":", ";", "/", "\r\n", "A: b\r\n", "Byte-Order: 4321\r\n", "Suppress-Subnormals: 1\r\n", "Has-IEEE754-Floats: 0\r\n", "LSL:shortinfo\r\n", "LSL:fullinfo\r\n", " 404 ",
    ];

    public static StreamInfo Info(Mutator mutator) =>
        new("Bed 1 床", "EEG", mutator.Pick(1, 3, 19), mutator.Pick(0, 256, 487.5), mutator.Pick(Enum.GetValues<ChannelFormat>()))
        {
            Uid = "uid",
            SessionId = "default",
            V4Ports = (16572, 16573),
            Channels = [new("Fp1", "uV", "EEG"), new("Cz"), new("O1")],
            Desc = XElement.Parse("<desc><amplifier serial='7'><gain>24</gain></amplifier></desc>"),
        };

    public static string Query(Mutator mutator) => StreamQuery.InSession("default", mutator.Pick(
        StreamQuery.Where("type", "EEG"), "starts-with(name,'Bed') and count(desc/channels/channel)=3", "//channel[label='Cz'][1] or nominal_srate>100"));

    public static byte[] Request(Mutator mutator, StreamInfo info) => Encoding.UTF8.GetBytes(mutator.Pick(
        "LSL:fullinfo\r\n", $"LSL:shortinfo\r\n{Query(mutator)}\r\n", InletHandshake.Request(info, 1000), InletHandshake.Request(info, 1)));

    public static byte[] Samples(StreamInfo info)
    {
        var output = new ArrayBufferWriter<byte>();
        for (var sample = 0; sample < 6; sample++)
        {
            double[] stamps = sample % 3 == 0 ? [100 + sample] : [];
            if (info.Format == ChannelFormat.String)
            {
                SampleEncoder.EncodeStrings([.. Enumerable.Repeat(new string('x', sample == 4 ? 256 : sample), info.ChannelCount)], stamps, output);
            }
            else
            {
                SampleEncoder.Encode<int>(info, [.. Enumerable.Range(sample, info.ChannelCount)], stamps, output);
            }
        }

        return output.WrittenSpan.ToArray();
    }
}
