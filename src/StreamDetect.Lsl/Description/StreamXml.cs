using System.Globalization;
using System.Net;
using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace StreamDetect.Lsl;

internal static class StreamXml
{
    // liblsl escapes control characters that XML 1.0 forbids, and so do we.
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
        var fields = new DescriptionFields(xml);
        var name = Text("name") is { Length: > 0 } text ? text : throw new InvalidDataException("its description has no name");
        var format = Enum.GetValues<ChannelFormat>().FirstOrDefault(known => known.WireName() == Text("channel_format"));
        return new StreamInfo(name, Text("type"), Whole("channel_count", 1, LslLimits.MostChannels), Number("nominal_srate", LslLimits.AllowsRate))
        {
            Format = format != 0 ? format : throw Invalid("channel_format"),
            SourceId = Text("source_id"),
            Uid = Text("uid") is { Length: > 0 and <= LslLimits.LongestId } uid && !uid.Any(character => character <= ' ') ? uid : throw Invalid("uid"),
            SessionId = Text("session_id"),
            Hostname = Text("hostname"),
            Address = address,
            CreatedAt = Number("created_at", double.IsFinite),
            ProtocolVersion = (int)Math.Round(Number("version", version => version is >= 0 and <= 100) * 100),
            V4Ports = (Port("v4data_port"), Port("v4service_port")),
            V6Ports = (Port("v6data_port"), Port("v6service_port")),
            LazyDesc = fields.HasDesc ? new Lazy<XElement>(() => ReadDesc(xml)) : null,
            Channels = fields.Channels,
        };

        string Text(string element) => fields[element] ?? "";

        int Port(string element) => fields[element] is null ? 0 : Whole(element, 0, IPEndPoint.MaxPort);

        int Whole(string element, int least, int most) => (int)Number(element, value => double.IsInteger(value) && value >= least && value <= most);

        double Number(string element, Func<double, bool> isAllowed) =>
            Numbers.TryParse(Text(element), out double value) && isAllowed(value) ? value : throw Invalid(element);

        InvalidDataException Invalid(string element) =>
            new($"the description of '{Excerpt(name)}' has an invalid {element}, '{Excerpt(Text(element))}'");
    }

    public static string Excerpt(string text) => text.Length <= 80 ? text : $"{text[..(char.IsHighSurrogate(text[79]) ? 79 : 80)]}...";

    private static XElement ReadDesc(string xml)
    {
        using var reader = DescriptionFields.Open(xml);
        return XElement.Load(reader).Elements().First(element => element.Name.LocalName == "desc" && element.HasElements);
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
