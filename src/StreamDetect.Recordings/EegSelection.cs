using StreamDetect.Recordings.Text;
using StreamDetect.Signal;

namespace StreamDetect.Recordings;

/// <summary>Which of a recording's channels are analysed, under which label and scale, and why others are not.</summary>
internal sealed class EegSelection
{
    private readonly NamedChannel[] named;
    private readonly int[] candidates;
    private readonly double[] gains;

    /// <exception cref="FormatException">The map does not fit.</exception>
    public EegSelection(IReadOnlyList<RecordingChannel> declared, ChannelMap map)
    {
        named = map.Apply([.. declared.Select(channel => new NamedChannel(channel.Label, channel.Meaning))]);
        candidates = [.. Enumerable.Range(0, named.Length).Where(i => map.Takes(named[i]))];
        gains = [.. declared.Select(_ => 1.0)];
        RecordingChannel[] channels = [.. declared.Zip(named, (channel, name) => channel with { Meaning = name.Meaning })];

        // Beside channels in volts, one in another unit is another kind of signal, whatever its label.
        var hasVoltages = candidates.Any(i => VoltageUnit.MicrovoltsPer(declared[i].Unit) is not null);
        List<(string Label, string What)> notes = [];
        foreach (var i in candidates)
        {
            var (channel, isBlank) = (channels[i], channels[i].Unit.Length == 0);
            var isOtherUnit = channel.Values == ChannelValues.OtherUnit;
            if (map.MicrovoltsPerValue is { } unit && (channel.Values == ChannelValues.Microvolts || channel.LacksOnlyUnit || (isOtherUnit && (isBlank || !hasVoltages))))
            {
                gains[i] = unit / (channel.Values == ChannelValues.Microvolts ? VoltageUnit.MicrovoltsPerStreamUnit(channel.Unit) ?? 1 : 1);
                channels[i] = channel with { Values = ChannelValues.Microvolts };
            }
            else if (isOtherUnit && isBlank)
            {
                channels[i] = channel with { Values = ChannelValues.Microvolts };
                notes.Add((channel.Label, "the unit is blank. Took microvolts; --unit names another"));
            }
            else if (isOtherUnit && (map.MicrovoltsPerValue is not null || !declared[i].Meaning.IsEeg))
            {
                notes.Add((channel.Label, $"left out, as the unit {Quoted.One(channel.Unit)} is not a voltage"));
            }
        }

        var byRate = candidates
            .Where(i => channels[i] is { Values: ChannelValues.Microvolts, RateHz: > 0 })
            .GroupBy(i => channels[i].RateHz)
            .OrderByDescending(sameRate => sameRate.Count())
            .ThenByDescending(sameRate => sameRate.Key)
            .ToArray();
        Channels = channels;
        Indices = byRate.Length == 0 ? [] : [.. byRate[0]];
        Warnings =
        [
            .. notes.GroupBy(note => note.What, note => note.Label, (what, labels) => $"{Quoted.List(labels)}: {what}."),
            .. byRate.Skip(1).Select(other =>
                $"left out {Quoted.List(other.Select(i => channels[i].Label))}: at {other.Key:0.###} Hz, while the other EEG is at {byRate[0].Key:0.###} Hz."),
        ];
    }

    /// <summary>All of them, with their labels and units as stored, and their meanings as mapped.</summary>
    public IReadOnlyList<RecordingChannel> Channels { get; }

    public IReadOnlyList<int> Indices { get; }

    public IReadOnlyList<string> Warnings { get; }

    public string WhyEmpty => "no usable EEG channel: " + (Channels.Count, candidates.Length) switch
    {
        (0, _) => "the file holds no signals.",
        (_, 0) => $"no label names an electrode such as Fp1 or a pair such as Fp1-F7. The labels are {Quoted.List(Channels.Select(channel => channel.Label))}. "
            + $"Name them with --channels, {ChannelMap.Examples}.",
        _ => $"the file gives no samples with a scale in volts for {Quoted.List(candidates.Select(i => Channels[i].Label))}. If only the unit is missing or wrong, give it with --unit.",
    };

    /// <summary>What turns the reader's values into microvolts.</summary>
    public double GainOf(int channel) => gains[channel];

    /// <param name="source">Of the channels in <see cref="Indices"/>.</param>
    public IEegSource Map(IEegSource source) => new MappedSource(source, [.. Indices.Select(i => named[i].Label)], [.. Indices.Select(GainOf)]);
}
