using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Numerics.Tensors;
using StreamDetect.Detection;
using StreamDetect.Lsl;
using StreamDetect.Signal;

namespace StreamDetect.Server.Streams;

/// <summary>An LSL stream read as EEG: which of its channels are scored, and how their values become microvolts.</summary>
[SuppressMessage("Naming", "CA1711", Justification = "A stream is what LSL calls live samples.")]
public sealed class EegStream
{
    private readonly (int Index, float Scale)[] picks;

    // Set for the usual stream, in which every channel is EEG and all have one unit.
    private readonly float? commonScale;

    private EegStream(StreamInfo info, (int Index, float Scale)[] picks, IReadOnlyList<string> warnings)
    {
        (StreamChannels, this.picks, Warnings) = (info.ChannelCount, picks, warnings);
        commonScale = picks.Length == StreamChannels && picks.DistinctBy(pick => pick.Scale).ToArray() is [var only] ? only.Scale : null;
        Layout = new SignalLayout([.. picks.Select(pick => info.Channels[pick.Index].Label)], info.NominalRateHz);
    }

    /// <summary>The stream's EEG channels only, in its order.</summary>
    public SignalLayout Layout { get; }

    /// <summary>What was assumed or left out, one line each.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The values in each of the inlet's samples.</summary>
    internal int StreamChannels { get; }

    /// <param name="info">A full description, from an inlet.</param>
    /// <param name="cards">The models that must all be able to run on the stream.</param>
    /// <param name="stream">The stream, if it can be monitored.</param>
    /// <param name="whyNot">Otherwise one line, in lower case, that does not name the stream.</param>
    public static bool TryCreate(StreamInfo info, IEnumerable<ModelCard> cards, [NotNullWhen(true)] out EegStream? stream, [NotNullWhen(false)] out string? whyNot)
    {
        stream = null;
        whyNot = WhyNotEeg(info) ?? WhyUnlabelled(info);
        if (whyNot is null)
        {
            var chosen = ChooseChannels(info);
            whyNot = chosen.picks.Length == 0
                ? $"no usable EEG channel: {(chosen.Warnings.Count > 0 ? chosen.Warnings[0] : $"no label names an electrode such as Fp1 among {List(info.Channels)}")}"
                : cards.Select(card => Pipeline.WhyUnusable(card, chosen.Layout)).FirstOrDefault(reason => reason is not null);
            stream = whyNot is null ? chosen : null;
        }

        whyNot = whyNot is null ? null : PlainText.OneLine(whyNot);
        return stream is not null;
    }

    /// <summary>The reasons that a resolver's short description already shows, or null.</summary>
    public static string? WhyNotEeg(StreamInfo info) => info switch
    {
        _ when !info.Type.Trim().Equals("EEG", StringComparison.OrdinalIgnoreCase) => $"its type is '{PlainText.OneLine(info.Type)}', not EEG",
        { Format: ChannelFormat.String } => "it sends strings, not numbers",
        { NominalRateHz: 0 } => "its rate is irregular",
        _ => new SignalLayout([], info.NominalRateHz).WhyRateIsUnusable(),
    };

    /// <summary>Turns an inlet's samples into frames of <see cref="Layout"/>, in place. The frames are the start of the span given.</summary>
    public Span<float> ToMicrovolts(Span<float> samples)
    {
        if (commonScale is { } common)
        {
            TensorPrimitives.Multiply(samples, common, samples);
            return samples;
        }

        var written = 0;
        for (var sample = 0; sample < samples.Length; sample += StreamChannels)
        {
            foreach (var (index, scale) in picks)
            {
                samples[written++] = samples[sample + index] * scale;
            }
        }

        return samples[..written];
    }

    private static string? WhyUnlabelled(StreamInfo info) =>
        info.Channels.All(channel => channel.Label.Length == 0) ? "it has no channel labels (desc/channels/channel/label)"
        : info.Channels.Count != info.ChannelCount ? $"it describes {info.Channels.Count} channels but sends {info.ChannelCount}, so the labels cannot be trusted"
        : null;

    private static EegStream ChooseChannels(StreamInfo info)
    {
        var meanings = ChannelLabel.ParseAll([.. info.Channels.Select(channel => channel.Label)]);
        List<(int Index, float Scale)> picks = [];
        List<(string What, ChannelInfo Channel)> notes = [];
        foreach (var (index, channel) in info.Channels.Index().Where(entry => meanings[entry.Index].IsEeg))
        {
            if (!IsEegType(channel.Type))
            {
                notes.Add(($"left out, as the type '{channel.Type}' is not EEG", channel));
            }
            else if (MicrovoltsPer(channel.Unit) is not { } scale)
            {
                notes.Add(($"left out, as the unit '{channel.Unit}' is no voltage", channel));
            }
            else
            {
                picks.Add((index, (float)scale));
                if (channel.Unit.Length == 0)
                {
                    notes.Add(("taken as microvolts, as no unit is given", channel));
                }
            }
        }

        var warnings = notes.GroupBy(note => note.What, note => note.Channel, (what, channels) => PlainText.OneLine($"{List([.. channels])} {what}"));
        return new EegStream(info, [.. picks], [.. warnings]);
    }

    private static bool IsEegType(string type) => type.ToUpperInvariant() is "" or "ECOG" or "DBS" || type.Contains("EEG", StringComparison.OrdinalIgnoreCase);

    // MNE-LSL writes a unit as a power of ten of volts.
    private static double? MicrovoltsPer(string unit) =>
        unit.Length == 0 ? 1
        : int.TryParse(unit, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var power) && power is >= -12 and <= 0 ? Math.Pow(10, power + 6)
        : VoltageUnit.MicrovoltsPer(unit);

    private static string List(IReadOnlyList<ChannelInfo> channels) =>
        string.Join(", ", channels.Take(4).Select(channel => $"'{channel.Label}'")) + (channels.Count > 4 ? $" and {channels.Count - 4} more" : "");
}
