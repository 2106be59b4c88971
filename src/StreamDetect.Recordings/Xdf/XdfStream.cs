using System.Xml;
using StreamDetect.Recordings.Reading;
using StreamDetect.Recordings.Text;

namespace StreamDetect.Recordings.Xdf;

internal sealed record XdfChannel(string Label, string Unit, string Type);

/// <summary>A stream's header, and what the first pass over the file counted for it.</summary>
internal sealed class XdfStream
{
    private const int DeepestElement = 4;

    private readonly Dictionary<string, string> fields = [];
    private readonly List<XdfChannel> channels = [];

    public XdfStream(uint id, byte[] xml)
    {
        Id = id;
        try
        {
            ReadXml(TextDecoder.Field(xml));
        }
        catch (XmlException)
        {
            // The fields that say how samples are stored come first, so they often survive.
            HasBrokenXml = true;
            channels.Clear();
        }

        var format = Field("channel_format");
        Numbers = format.ToUpperInvariant() switch
        {
            "INT8" => NumberFormat.Int8,
            "INT16" => NumberFormat.Int16,
            "INT32" => NumberFormat.Int32,
            "INT64" => NumberFormat.Int64,
            "FLOAT32" => NumberFormat.Float32,
            "DOUBLE64" => NumberFormat.Float64,
            _ => null,
        };
        var (count, rate) = (TextRow.ParseNumber(Field("channel_count")), TextRow.ParseNumber(Field("nominal_srate")));
        Fault = count is not (>= 1 and <= RecordingLimits.MostChannels) || !double.IsInteger(count.Value)
                ? $"channel_count is {Quoted.One(Field("channel_count"))}, and must be 1 to {RecordingLimits.MostChannels}"
            : rate is not (0 or (>= 1e-6 and <= RecordingLimits.HighestRateHz))
                ? $"nominal_srate is {Quoted.One(Field("nominal_srate"))}, and must be 0 to {RecordingLimits.HighestRateHz} Hz"
            : Numbers is null && !format.Equals("string", StringComparison.OrdinalIgnoreCase) ? $"channel_format is {Quoted.One(format)}, which is unknown"
            : null;
        (ChannelCount, RateHz) = Fault is null ? ((int)count!, rate!.Value) : (0, 0);
    }

    public uint Id { get; }

    public string Name => Field("name");

    public string Type => Field("type");

    public int ChannelCount { get; }

    public double RateHz { get; }

    public double PeriodSeconds => RateHz > 0 ? 1 / RateHz : 0;

    /// <summary>Null for a stream of strings.</summary>
    public NumberFormat? Numbers { get; }

    /// <summary>Why the samples cannot be read.</summary>
    public string? Fault { get; }

    public bool HasBrokenXml { get; }

    public bool CanDropSamples => Field("desc/synchronization/can_drop_samples").Equals("true", StringComparison.OrdinalIgnoreCase);

    /// <summary>As described, which may be more or fewer than there are.</summary>
    public IReadOnlyList<XdfChannel> Channels => channels;

    public long Samples { get; set; }

    public List<ClockOffset> Offsets { get; } = [];

    public bool IsSignal => Numbers is not null && RateHz > 0 && Samples > 0;

    private string Field(string path) => fields.GetValueOrDefault(path, "");

    private void ReadXml(string xml)
    {
        using var reader = XmlReader.Create(new StringReader(xml.Trim('\0', '\uFEFF', ' ', '\r', '\n')), new XmlReaderSettings { CheckCharacters = false });
        var names = new string[DeepestElement + 1];
        while (reader.Read())
        {
            if (reader is { NodeType: XmlNodeType.Element, Depth: <= DeepestElement })
            {
                names[reader.Depth] = reader.LocalName.ToLowerInvariant();
                if (reader.Depth == 3 && names is [_, "desc", "channels", "channel", _] && channels.Count <= RecordingLimits.MostChannels)
                {
                    channels.Add(new XdfChannel("", "", ""));
                }
            }
            else if (reader is { NodeType: XmlNodeType.Text or XmlNodeType.CDATA, Depth: <= DeepestElement + 1 })
            {
                Keep(names.AsSpan(1, reader.Depth - 1), reader.Value.Trim());
            }
        }
    }

    private void Keep(ReadOnlySpan<string> path, string value)
    {
        if (path is ["desc", "channels", "channel", var key])
        {
            channels[^1] = key switch
            {
                "label" => channels[^1] with { Label = value },
                "unit" => channels[^1] with { Unit = value },
                "type" => channels[^1] with { Type = value },
                _ => channels[^1],
            };
        }
        else if (path is ["name" or "type" or "channel_count" or "nominal_srate" or "channel_format"] or ["desc", "synchronization", "can_drop_samples"])
        {
            fields.TryAdd(string.Join('/', path), value);
        }
    }
}
