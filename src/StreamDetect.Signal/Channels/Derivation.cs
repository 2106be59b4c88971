namespace StreamDetect.Signal;

/// <summary>How a montage's channels are made from a source's. A channel that cannot be made is left out, never filled with zeros.</summary>
public sealed class Derivation
{
    internal const int NoChannel = -1;

    private Derivation(IReadOnlyList<Term> terms, IReadOnlyList<string> missingChannels, IReadOnlyList<string> missingElectrodes)
    {
        Terms = terms;
        Channels = [.. terms.Select(term => term.Pair.ToString())];
        MissingChannels = missingChannels;
        MissingElectrodes = missingElectrodes;
    }

    public IReadOnlyList<string> Channels { get; }

    public IReadOnlyList<string> MissingChannels { get; }

    /// <summary>Empty although channels are missing when their electrodes are there, but against different references.</summary>
    public IReadOnlyList<string> MissingElectrodes { get; }

    internal IReadOnlyList<Term> Terms { get; }

    /// <param name="montage">The channels wanted.</param>
    /// <param name="sourceLabels">The source's labels. Of two that mean the same, the first is used.</param>
    /// <param name="fillUpTo">Up to this many channels in all, stored scalp pairs that the montage has no use for are added.</param>
    public static Derivation Of(Montage montage, IReadOnlyList<string> sourceLabels, int fillUpTo = 0)
    {
        var labels = ChannelLabel.ParseAll(sourceLabels);
        var stored = new Dictionary<(string Site, string? Reference), int>();
        foreach (var (index, label) in labels.Index().Where(entry => entry.Item.IsEeg))
        {
            stored.TryAdd((label.Site!, SharedReference(label.Reference)), index);
        }

        var terms = montage.Pairs.Select(pair => Derive(pair, stored)).OfType<Term>().ToList();
        var missing = montage.Pairs.Except(terms.Select(term => term.Pair)).ToArray();
        foreach (var (index, label) in labels.Index().Where(entry => entry.Item.Kind == LabelKind.Pair))
        {
            SitePair pair = new(label.Site!, label.Reference!), reversed = new(label.Reference!, label.Site!);
            if (terms.Count < fillUpTo && !terms.Exists(term => term.Plus == index || term.Minus == index || term.Pair == pair || term.Pair == reversed))
            {
                terms.Add(new Term(pair, index, NoChannel));
            }
        }

        var present = stored.Keys.SelectMany(key => new[] { key.Site, key.Reference }).OfType<string>();
        return new Derivation(
            terms,
            [.. missing.Select(pair => pair.ToString())],
            [.. missing.SelectMany(pair => new[] { pair.Plus, pair.Minus }).Except(present)]);
    }

    public string DescribeMissing() => MissingElectrodes.Count > 0
        ? $"there is no {string.Join(", ", MissingElectrodes)}"
        : $"the electrodes of {string.Join(", ", MissingChannels)} share no reference";

    internal static Derivation Of(IReadOnlyList<Term> terms) => new(terms, [], []);

    // "Fp1-REF" and a bare "F7" are both against the source's own reference.
    private static string? SharedReference(string? reference) => reference == "REF" ? null : reference;

    private static Term? Derive(SitePair pair, Dictionary<(string Site, string? Reference), int> stored)
    {
        if (stored.TryGetValue((pair.Plus, pair.Minus), out var direct))
        {
            return new Term(pair, direct, NoChannel);
        }

        if (stored.TryGetValue((pair.Minus, pair.Plus), out var reversed))
        {
            return new Term(pair, NoChannel, reversed);
        }

        foreach (var (key, plus) in stored.Where(entry => entry.Key.Site == pair.Plus).OrderBy(entry => entry.Value))
        {
            if (stored.TryGetValue((pair.Minus, key.Reference), out var minus))
            {
                return new Term(pair, plus, minus);
            }
        }

        return null;
    }

    /// <summary>Source channel Plus less source channel Minus. Either may be <see cref="NoChannel"/>.</summary>
    internal sealed record Term(SitePair Pair, int Plus, int Minus);
}
