using System.Diagnostics.CodeAnalysis;
using System.Numerics.Tensors;
using StreamDetect.Detection;
using StreamDetect.Lsl;
using StreamDetect.Signal;

namespace StreamDetect.Server.Streams;

/// <summary>An LSL stream read as EEG: which of its channels are scored, and how their values become microvolts.</summary>
[SuppressMessage("Naming", "CA1711", Justification = "A stream is what LSL calls live samples.")]
public sealed class EegStream
{
    private const string ListThem = "List its channels in order in the Channels setting, such as Fp1,Fp2,-,C3";

    private readonly (int Index, float Scale)[] picks;

    // Set for the usual stream, in which every channel is EEG and all have one unit.
    private readonly float? commonScale;

    private EegStream(StreamInfo info, NamedChannel[] named, (int Index, float Scale)[] picks, IReadOnlyList<string> warnings)
    {
        (StreamChannels, this.picks, Warnings) = (info.ChannelCount, picks, warnings);
        commonScale = picks.Length == StreamChannels && picks.DistinctBy(pick => pick.Scale).ToArray() is [var only] ? only.Scale : null;
        Layout = new SignalLayout([.. picks.Select(pick => named[pick.Index].Label)], info.NominalRateHz);
    }

    /// <summary>The stream's EEG channels only, in its order.</summary>
    public SignalLayout Layout { get; }

    /// <summary>What was assumed or left out, one line each.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The values in each of the inlet's samples.</summary>
    internal int StreamChannels { get; }

    /// <param name="info">A full description, from an inlet.</param>
    /// <param name="map">The bed's Channels and Unit.</param>
    /// <param name="cards">The models that must all be able to run on the stream.</param>
    /// <param name="stream">The stream, if it can be monitored.</param>
    /// <param name="whyNot">Otherwise one line, in lower case, that does not name the stream.</param>
    public static bool TryCreate(StreamInfo info, ChannelMap map, IEnumerable<ModelCard> cards, [NotNullWhen(true)] out EegStream? stream, [NotNullWhen(false)] out string? whyNot)
    {
        stream = null;
        whyNot = WhyNotEeg(info) ?? (map.IsByPosition ? null : WhyUnlabelled(info));
        try
        {
            if (whyNot is null)
            {
                ModelCard[] models = [.. cards];
                var chosen = ChooseChannels(info, map with { Wanted = [.. models.SelectMany(card => card.Input.ListStoredLabels())] });
                whyNot = chosen.picks.Length == 0 ? chosen.WhyEmpty(info) : models.Select(chosen.WhyUnusable).FirstOrDefault(reason => reason is not null);
                stream = whyNot is null ? chosen : null;
            }
        }
        catch (FormatException misfit)
        {
            whyNot = $"the Channels setting {misfit.Message}";
        }

        whyNot = whyNot is null ? null : PlainText.OneLine(whyNot);
        return stream is not null;
    }

    /// <summary>The reasons that a resolver's short description already shows, or null.</summary>
    public static string? WhyNotEeg(StreamInfo info) => info switch
    {
        _ when !HasEegType(info) => $"its type is '{PlainText.OneLine(info.Type)}', not EEG",
        { Format: ChannelFormat.String } => "it sends strings, not numbers",
        { NominalRateHz: 0 } => "its rate is irregular",
        _ => new SignalLayout([], info.NominalRateHz).WhyRateIsUnusable(),
    };

    /// <summary>Turns an inlet's samples into frames of <see cref="Layout"/>, in place. The frames are the start of the span given.</summary>
    internal Span<float> ToMicrovolts(Span<float> samples)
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
        info.Channels.All(channel => channel.Label.Length == 0) ? $"it has no channel labels (desc/channels/channel/label). {ListThem}"
        : info.Channels.Count != info.ChannelCount ? $"it describes {info.Channels.Count} channels but sends {info.ChannelCount}, so the labels cannot be trusted. {ListThem}"
        : null;

    internal static bool HasEegType(StreamInfo info) => info.Type.Trim().Equals("EEG", StringComparison.OrdinalIgnoreCase);

    private static EegStream ChooseChannels(StreamInfo info, ChannelMap map)
    {
        var declared = Describe(info);
        string[] labels = [.. declared.Select(channel => channel.Label)];
        var named = map.Apply([.. labels.Zip(ChannelLabel.ParseAll(labels), (label, meaning) => new NamedChannel(label, meaning))]);
        int[] candidates = [.. Enumerable.Range(0, named.Length).Where(index => map.Takes(named[index]))];

        // Beside channels in volts, one in another unit is another kind of signal, whatever its label.
        var hasVoltages = candidates.Any(index => VoltageUnit.MicrovoltsPer(declared[index].Unit) is not null && IsEegType(declared[index].Type));
        List<(int Index, float Scale)> picks = [];
        List<(string What, ChannelInfo Channel)> notes = [];
        foreach (var index in candidates)
        {
            var channel = declared[index] with { Label = named[index].Label };
            var own = VoltageUnit.MicrovoltsPerStreamUnit(channel.Unit);
            if (!IsEegType(channel.Type))
            {
                notes.Add(($"left out, as the type '{channel.Type}' is not EEG", channel));
            }
            else if ((own is null && hasVoltages ? null : map.MicrovoltsPerValue ?? own) is not { } scale)
            {
                notes.Add(($"left out, as the unit '{channel.Unit}' is no voltage{(hasVoltages ? "" : ". The Unit setting gives the microvolts in one")}", channel));
            }
            else
            {
                picks.Add((index, (float)scale));
                if (channel.Unit.Length == 0 && map.MicrovoltsPerValue is null)
                {
                    notes.Add(("taken as microvolts, as no unit is given. The Unit setting names another", channel));
                }
            }
        }

        var warnings = notes.GroupBy(note => note.What, note => note.Channel, (what, channels) => PlainText.OneLine($"{List([.. channels])} {what}"));
        return new EegStream(info, named, [.. picks], [.. warnings]);
    }

    // Of a description that does not fit the stream, only a unit that all its channels share can be placed.
    private static IReadOnlyList<ChannelInfo> Describe(StreamInfo info) => info.Channels.Count == info.ChannelCount
        ? info.Channels
        : [.. Enumerable.Repeat(new ChannelInfo("", info.Channels.Select(channel => channel.Unit).Distinct().ToArray() is [var shared] ? shared : ""), info.ChannelCount)];

    private static bool IsEegType(string type) => type.ToUpperInvariant() is "" or "ECOG" or "DBS" || type.Contains("EEG", StringComparison.OrdinalIgnoreCase);

    private static string List(IReadOnlyList<ChannelInfo> channels) =>
        string.Join(", ", channels.Take(4).Select(channel => $"'{channel.Label}'")) + (channels.Count > 4 ? $" and {channels.Count - 4} more" : "");

    private string WhyEmpty(StreamInfo info) => "no usable EEG channel: " + (Warnings.Count > 0
        ? Warnings[0]
        : $"no label names an electrode such as Fp1 among {List(info.Channels)}. Name them in the Channels setting, {ChannelMap.Examples}");

    // Whoever runs a file reads its warning. A nurse would see only a bed that seems to be watched.
    private string? WhyUnusable(ModelCard card) =>
        Pipeline.WhyUnusable(card, Layout) ?? (card.Input.Derive(Layout).HasDepthStandIns ? $"the model {card.Name} {ModelInput.ScalpOnly}, in the Models setting" : null);
}
