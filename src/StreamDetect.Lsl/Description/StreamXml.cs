using System.Globalization;
using System.Net;
using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace StreamDetect.Lsl;

internal static class StreamXml
{
    private const int DeepestNesting = 64;

    // liblsl escapes control characters that XML 1.0 forbids, so neither side checks for them.
    private static readonly XmlReaderSettings Reading = new() { CheckCharacters = false, DtdProcessing = DtdProcessing.Prohibit };
    private static readonly XmlWriterSettings Writing = new() { CheckCharacters = false, OmitXmlDeclaration = true, NewLineHandling = NewLineHandling.Entitize };

    public static XElement ToElement(StreamInfo info, bool full) => new(
        "info",
        new XElement("name", info.Name),
        new XElement("type", info.Type),
        new XElement("channel_count", info.ChannelCount),
        new XElement("channel_format", info.Format.WireName()),
        new XElement("source_id", info.SourceId),
        new XElement("nominal_srate", info.NominalRateHz),
        new XElement("version", (info.ProtocolVersion / 100.0).ToString("F15", CultureInfo.InvariantCulture)),
        new XElement("created_at", info.CreatedAt),
        new XElement("uid", info.Uid),
        new XElement("session_id", info.SessionId),
        new XElement("hostname", info.Hostname),
        PortElements("v4", info.V4Ports),
        PortElements("v6", info.V6Ports),
        full ? DescElement(info) : new XElement("desc"));

    public static string Write(StreamInfo info, bool full)
    {
        var text = new StringBuilder("<?xml version=\"1.0\"?>\n");
        using (var writer = XmlWriter.Create(text, Writing))
        {
            ToElement(info, full).WriteTo(writer);
        }

        return text.Append('\n').ToString();
    }

    /// <exception cref="InvalidDataException">The message says what is wrong with the description.</exception>
    public static StreamInfo Read(string xml, IPAddress? address)
    {
        var root = Parse(xml);
        var desc = root.Element("desc");
        var name = Text(root, "name") is { Length: > 0 } text ? text : throw new InvalidDataException("its description has no name");
        var format = Enum.GetValues<ChannelFormat>().FirstOrDefault(known => known.WireName() == Text(root, "channel_format"));
        return new StreamInfo(name, Text(root, "type"), (int)Number("channel_count", 1, StreamInfo.MostChannels), Number("nominal_srate", 0, 1e9))
        {
            Format = format != 0 ? format : throw Invalid("channel_format"),
            SourceId = Text(root, "source_id"),
            Uid = Text(root, "uid") is { Length: > 0 and <= 128 } uid && !uid.Any(character => character <= ' ') ? uid : throw Invalid("uid"),
            SessionId = Text(root, "session_id"),
            Hostname = Text(root, "hostname"),
            Address = address,
            CreatedAt = Number("created_at", double.MinValue, double.MaxValue),
            ProtocolVersion = (int)Math.Round(Number("version", 0, 100) * 100),
            V4Ports = (Port("v4data_port"), Port("v4service_port")),
            V6Ports = (Port("v6data_port"), Port("v6service_port")),
            Desc = desc is { HasElements: true } ? desc : null,
            Channels = [.. (desc?.Element("channels") ?? desc)?.Elements("channel").Select(ReadChannel) ?? []],
        };

        int Port(string element) => root.Element(element) is null ? 0 : (int)Number(element, 0, IPEndPoint.MaxPort);

        double Number(string element, double least, double most) =>
            Numbers.TryParse(Text(root, element), out double value) && value >= least && value <= most ? value : throw Invalid(element);

        InvalidDataException Invalid(string element) =>
            new($"the description of '{Excerpt(name)}' has an invalid {element}, '{Excerpt(Text(root, element))}'");
    }

    public static string Excerpt(string text) => text.Length <= 80 ? text : $"{text[..80]}...";

    private static XElement Parse(string xml)
    {
        try
        {
            // XElement's own methods recurse, so a deep document would overflow the stack.
            using var scout = XmlReader.Create(new StringReader(xml), Reading);
            while (scout.Read())
            {
                if (scout.Depth > DeepestNesting)
                {
                    throw new InvalidDataException("its description is nested too deeply");
                }
            }

            using var reader = XmlReader.Create(new StringReader(xml), Reading);
            return XElement.Load(reader);
        }
        catch (XmlException fault)
        {
            throw new InvalidDataException($"its description is not well-formed XML (line {fault.LineNumber})", fault);
        }
    }

    private static string Text(XElement parent, string name) => parent.Element(name)?.Value ?? "";

    private static ChannelInfo ReadChannel(XElement channel)
    {
        return new ChannelInfo(First("label", "name"), First("unit", "units"), First("type"));

        string First(params string[] names) => names.Select(name => Text(channel, name).Trim()).FirstOrDefault(text => text.Length > 0, "");
    }

    private static XElement[] PortElements(string family, (int Data, int Service) ports) =>
        [new($"{family}address"), new($"{family}data_port", ports.Data), new($"{family}service_port", ports.Service)];

    private static XElement DescElement(StreamInfo info)
    {
        var desc = info.Desc is null ? new XElement("desc") : new XElement(info.Desc) { Name = "desc" };
        if (info.Channels.Count > 0 && desc.Element("channels") is null)
        {
            desc.AddFirst(new XElement("channels", info.Channels.Select(channel => new XElement(
                "channel", new XElement("label", channel.Label), new XElement("unit", channel.Unit), new XElement("type", channel.Type)))));
        }

        return desc;
    }
}
