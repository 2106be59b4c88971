using System.Xml.Linq;
using System.Xml.XPath;

namespace StreamDetect.Lsl;

/// <summary>What an outlet tells those who ask.</summary>
internal sealed class Advert(StreamInfo info)
{
    private readonly XPathNavigator root = new XDocument(StreamXml.ToElement(info, full: true)).Root!.CreateNavigator();

    public StreamInfo Info => info;

    public string ShortXml { get; } = StreamXml.Write(info, full: false);

    public string FullXml { get; } = StreamXml.Write(info, full: true);

    public bool Matches(string query) => StreamQuery.Matches(root, query);
}
