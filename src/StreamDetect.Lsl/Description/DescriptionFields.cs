using System.Text;
using System.Xml;

namespace StreamDetect.Lsl;

/// <summary>
/// The texts that we use from a peer's description, taken in one pass. No tree is built: its size would be the peer's choice,
/// and LINQ to XML keeps every element name that it has seen for the life of the process.
/// </summary>
internal sealed class DescriptionFields
{
    // liblsl escapes control characters that XML 1.0 forbids, so they are not checked for.
    private static readonly XmlReaderSettings Reading = new() { CheckCharacters = false, DtdProcessing = DtdProcessing.Prohibit };
    private static readonly string[] OfChannel = ["label", "name", "unit", "units", "type"];
    private static readonly string[] OfStream =
    [
        "name", "type", "channel_count", "channel_format", "source_id", "nominal_srate", "version", "created_at", "uid", "session_id", "hostname",
        "v4data_port", "v4service_port", "v6data_port", "v6service_port",
    ];

    private readonly Dictionary<string, string> texts = [];
    private readonly StringBuilder text = new();
    private readonly XmlReader reader;

    /// <exception cref="InvalidDataException">The XML is ill-formed, or past a limit.</exception>
    public DescriptionFields(string xml)
    {
        CheckAttributes(xml);
        try
        {
            using (reader = Open(xml))
            {
                reader.MoveToContent();
                foreach (var name in Children())
                {
                    if (name == "desc" && !HasDesc)
                    {
                        ReadDesc();
                    }
                    else if (OfStream.Contains(name))
                    {
                        texts.TryAdd(name, ReadText());
                    }
                }

                while (Advance())
                {
                }
            }
        }
        catch (XmlException fault)
        {
            throw new InvalidDataException($"its description is not well-formed XML (line {fault.LineNumber})", fault);
        }
    }

    /// <summary>Whether <c>desc</c> holds any element.</summary>
    public bool HasDesc { get; private set; }

    public IReadOnlyList<ChannelInfo> Channels { get; private set; } = [];

    /// <summary>Null when the element is absent.</summary>
    public string? this[string element] => texts.GetValueOrDefault(element);

    public static XmlReader Open(string xml) => XmlReader.Create(new StringReader(xml), Reading);

    // XmlReader's time grows with the square of a tag's attributes, and it takes the whole tag in one step.
    private static void CheckAttributes(ReadOnlySpan<char> xml)
    {
        foreach (var range in xml.Split('<'))
        {
            var tag = xml[range] is ['!' or '?', ..] ? [] : xml[range];
            for (var count = 1; tag.IndexOfAny('>', '"', '\'') is >= 0 and var open && tag[open] != '>' && tag[(open + 1)..].IndexOf(tag[open]) is >= 0 and var length; count++)
            {
                tag = count <= LslLimits.MostAttributes
                    ? tag[(open + length + 2)..]
                    : throw new InvalidDataException($"its description has an element with over {LslLimits.MostAttributes} attributes");
            }
        }
    }

    private bool Advance() => reader.Read() && (reader.NodeType != XmlNodeType.Element || reader.Depth < LslLimits.DeepestNesting
        ? true
        : throw new InvalidDataException($"its description is nested over {LslLimits.DeepestNesting} deep"));

    /// <summary>Stops at each child of the current element, and gives its name.</summary>
    private IEnumerable<string> Children()
    {
        for (var depth = reader.IsEmptyElement ? -1 : reader.Depth; depth >= 0 && Advance() && reader.Depth > depth;)
        {
            if (reader.NodeType == XmlNodeType.Element && reader.Depth == depth + 1)
            {
                yield return reader.Name;
            }
        }
    }

    private string ReadText()
    {
        var name = reader.Name;
        text.Clear();
        for (var depth = reader.IsEmptyElement ? -1 : reader.Depth; depth >= 0 && Advance() && reader.Depth > depth;)
        {
            if (reader.NodeType is XmlNodeType.Text or XmlNodeType.CDATA or XmlNodeType.Whitespace or XmlNodeType.SignificantWhitespace)
            {
                text.Append(text.Length + reader.Value.Length <= LslLimits.LongestField
                    ? reader.Value
                    : throw new InvalidDataException($"its description has a {name} of over {LslLimits.LongestField} characters"));
            }
        }

        // A character reference can name half a surrogate pair, which no encoder downstream would take.
        return Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text.ToString()));
    }

    private void ReadDesc()
    {
        List<ChannelInfo> bare = [];
        List<ChannelInfo>? listed = null;
        foreach (var name in Children())
        {
            HasDesc = true;
            if (name == "channel")
            {
                ReadChannel(bare);
            }
            else if (name == "channels" && listed is null)
            {
                listed = [];
                foreach (var _ in Children().Where(child => child == "channel"))
                {
                    ReadChannel(listed);
                }
            }
        }

        Channels = listed ?? bare;
    }

    private void ReadChannel(List<ChannelInfo> channels)
    {
        if (channels.Count == LslLimits.MostChannels)
        {
            throw new InvalidDataException($"its description lists over {LslLimits.MostChannels} channels");
        }

        Dictionary<string, string> parts = [];
        foreach (var name in Children().Where(OfChannel.Contains))
        {
            parts.TryAdd(name, ReadText().Trim());
        }

        channels.Add(new ChannelInfo(Part("label") ?? Part("name") ?? "", Part("unit") ?? Part("units") ?? "", Part("type") ?? ""));

        string? Part(string name) => parts.GetValueOrDefault(name) is { Length: > 0 } part ? part : null;
    }
}
