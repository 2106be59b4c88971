using System.Globalization;

namespace StreamDetect.Signal;

/// <summary>A channel's label and what it means, once a <see cref="ChannelMap"/> has had its say.</summary>
public sealed record NamedChannel(string Label, ChannelLabel Meaning);

/// <summary>What a user says of a source that declares no labels or unit, or wrong ones. One serves files and streams.</summary>
public sealed record ChannelMap
{
    private const string LeftOut = "-";

    /// <summary>How a message names the cure, where it may be about a stream or a file.</summary>
    public const string ChannelsCure = "the Channels setting (--channels for a file)";

    public const string Examples = "in order (Fp1,Fp2,-,C3) or by label (E22=Fp1,E9=Fp2)";

    public static ChannelMap None { get; } = new();

    /// <summary>Replaces the declared unit of every EEG channel.</summary>
    public double? MicrovoltsPerValue { get; init; }

    /// <summary>Labels that a model takes as stored. They are read even if they name no known site.</summary>
    public IReadOnlyList<string> Wanted { get; init; } = [];

    public bool NamesChannels => Entries.Length > 0;

    public bool IsByPosition => Entries is [{ From: null }, ..];

    private Entry[] Entries { get; init; } = [];

    /// <summary>Reads "Fp1,Fp2,-,C3" or "E22=Fp1,Cz=-".</summary>
    /// <exception cref="FormatException">Its message follows the name of the setting or option.</exception>
    public ChannelMap WithChannels(string text)
    {
        Entry[] entries = [.. text.Split(',', StringSplitOptions.TrimEntries).Select(ParseEntry)];
        if (entries.DistinctBy(entry => entry.From is null).Count() > 1)
        {
            throw new FormatException($"mixes two forms: name channels either {Examples}");
        }

        return FindTwins(entries.Select(entry => ChannelLabel.Parse(entry.To))) is { } twin
            ? throw new FormatException($"gives {twin} to two channels")
            : this with { Entries = entries };
    }

    /// <summary>Reads a voltage unit, or a number of microvolts per count.</summary>
    /// <exception cref="FormatException">Its message follows the name of the setting or option.</exception>
    public ChannelMap WithUnit(string text) => this with
    {
        MicrovoltsPerValue = VoltageUnit.MicrovoltsPer(text)
            ?? (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && number is >= 1e-9 and <= 1e9
                ? number
                : throw new FormatException($"is '{text}', not V, mV, uV, nV or the microvolts in one count, such as 0.02235")),
    };

    public bool Takes(NamedChannel channel) =>
        channel.Meaning.IsEeg || (channel.Meaning.Kind == LabelKind.Unknown && Wanted.Any(label => ChannelLabel.AreAlike(label, channel.Label)));

    /// <summary>A channel that the map does not name keeps its meaning: a renamed cap's input C3 does not become the electrode.</summary>
    /// <exception cref="FormatException">The map does not fit. Its message follows the name of the setting or option.</exception>
    public NamedChannel[] Apply(IReadOnlyList<NamedChannel> declared)
    {
        if (IsByPosition && Entries.Length != declared.Count)
        {
            throw new FormatException($"names {Entries.Length} channels, but there are {declared.Count}. Write {LeftOut} for each that is to be left out");
        }

        NamedChannel[] named = [.. declared];
        HashSet<int> changed = [];
        foreach (var (position, entry) in Entries.Index())
        {
            var index = entry.From is null ? position : Find(entry.From, declared);
            named[index] = changed.Add(index) ? Rename(declared[index], entry, index) : throw new FormatException($"names '{declared[index].Label}' twice");
        }

        foreach (var index in changed.Where(index => named[index].Meaning.IsEeg))
        {
            if (named.Index().FirstOrDefault(other => other.Index != index && other.Item.Meaning.Name == named[index].Meaning.Name) is { Item: not null } twin)
            {
                throw new FormatException($"gives {twin.Item.Meaning.Name} to both '{declared[index].Label}' and '{declared[twin.Index].Label}'. Rename one, or leave it out with ={LeftOut}");
            }
        }

        return named;
    }

    private static Entry ParseEntry(string text)
    {
        var at = text.LastIndexOf('=');
        var entry = new Entry(at < 0 ? null : text[..at].Trim(), text[(at + 1)..].Trim());
        return entry.From is "" || entry.To is "" ? throw new FormatException($"has an empty label in '{text}'. Write {LeftOut} to leave a channel out")
            : ChannelLabel.Parse(entry.To).Kind == LabelKind.Unknown
                ? throw new FormatException($"has '{entry.To}', which is no electrode (Fp1), pair (Fp1-F7), depth contact (LA1) or other signal (ECG). Write {LeftOut} to leave a channel out")
            : entry;
    }

    private static string? FindTwins(IEnumerable<ChannelLabel> labels) =>
        labels.Where(label => label.IsEeg).GroupBy(label => label.Name).FirstOrDefault(same => same.Count() > 1)?.Key;

    private static int Find(string label, IReadOnlyList<NamedChannel> declared)
    {
        var name = ChannelLabel.Parse(label).Name;
        var found = Matching(channel => ChannelLabel.AreAlike(channel.Label, label));
        return (found.Length > 0 ? found : Matching(channel => name is not null && channel.Meaning.Name == name)) switch
        {
            [var only] => only,
            [] => throw new FormatException($"renames '{label}', but no channel has that label"),
            var several => throw new FormatException($"renames '{label}', but {several.Length} channels have that label. Name all channels in order instead"),
        };

        int[] Matching(Func<NamedChannel, bool> test) => [.. Enumerable.Range(0, declared.Count).Where(index => test(declared[index]))];
    }

    private static NamedChannel Rename(NamedChannel channel, Entry entry, int index)
    {
        var (old, meaning) = (channel.Meaning, ChannelLabel.Parse(entry.To));

        // A list that is off by one, or meant for another device, must not move an electrode or score a heart lead.
        var saysWhatItIs = old.Kind != LabelKind.Unknown && channel.Label.Any(char.IsLetter);
        if (entry.From is null && meaning.IsEeg && saysWhatItIs && old.Name != meaning.Name)
        {
            throw new FormatException($"calls channel {index + 1} {entry.To}, but it is labelled '{channel.Label}'. If that label is wrong, rename by label: {channel.Label}={entry.To}");
        }

        var keepsReference = old is { IsPair: false, Reference: not null } && meaning is { IsEeg: true, Reference: null };
        var label = keepsReference ? $"{entry.To}-{old.Reference}" : entry.To;
        return new NamedChannel(label, ChannelLabel.Parse(label));
    }

    /// <param name="From">Null in a map by position.</param>
    private sealed record Entry(string? From, string To);
}
