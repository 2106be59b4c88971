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
    internal IReadOnlyList<string> MissingElectrodes { get; }

    /// <summary>The pairs of neighbours that stand in for a montage of which too little could be made.</summary>
    public IReadOnlyList<string> StandIns { get; private init; } = [];

    /// <summary>Whether intracranial pairs stand in for a scalp montage.</summary>
    public bool HasDepthStandIns { get; private init; }

    /// <summary>How many of the source's intracranial channels are in no channel.</summary>
    public int UnusedContacts { get; private init; }

    internal IReadOnlyList<Term> Terms { get; }

    /// <param name="montage">The channels wanted.</param>
    /// <param name="sourceLabels">The source's labels. Of two that mean the same, the first is used.</param>
    /// <param name="fillUpTo">Up to this many channels in all, stored scalp pairs that the montage has no use for are added.</param>
    /// <param name="needed">If that gives fewer channels than this, neighbours are paired too.</param>
    public static Derivation Of(Montage montage, IReadOnlyList<string> sourceLabels, int fillUpTo = 0, int needed = 0)
    {
        var labels = ChannelLabel.ParseAll(sourceLabels);
        var stored = new Dictionary<(string Site, string? Reference), int>();
        foreach (var (index, label) in labels.Index().Where(entry => entry.Item.IsEeg))
        {
            stored.TryAdd((label.Site!, SharedReference(label.Reference)), index);
        }

        var terms = montage.Pairs.Select(pair => pair.Minus is null ? FindSingle(pair, sourceLabels, labels) : Derive(pair, stored)).OfType<Term>().ToList();
        var missing = montage.Pairs.Except(terms.Select(term => term.Pair)).ToArray();
        foreach (var (index, label) in labels.Index().Where(entry => entry.Item.Kind == LabelKind.Pair && !montage.StoredLabels.Any()))
        {
            SitePair pair = new(label.Site!, label.Reference!), reversed = new(label.Reference!, label.Site!);
            if (terms.Count < fillUpTo && !terms.Exists(term => term.Plus == index || term.Minus == index || term.Pair == pair || term.Pair == reversed))
            {
                terms.Add(new Term(pair, index, NoChannel));
            }
        }

        string[] present = [.. stored.Keys.SelectMany(key => new[] { key.Site, key.Reference }).OfType<string>()];
        var (own, usesDepth) = (terms.Count, false);
        if (own < needed && montage.CoversScalp)
        {
            AddScalpNeighbours(terms, Neighbours.OnScalp(present), stored, fillUpTo);
            if (terms.Count < needed && Neighbours.OnShafts(present).Select(pair => Derive(pair, stored)).OfType<Term>().ToArray() is var depth && depth.Length >= needed)
            {
                // Where there are too many, every shaft gets its share.
                var count = Math.Min(depth.Length, fillUpTo);
                (terms, own, usesDepth) = ([.. Enumerable.Range(0, count).Select(i => depth[i * depth.Length / count])], 0, true);
            }
        }

        return new Derivation(
            terms,
            [.. missing.Select(pair => pair.ToString())],
            [.. missing.SelectMany(pair => pair.Minus is null ? [pair.Plus] : new[] { pair.Plus, pair.Minus }.Except(present)).Distinct()])
        {
            StandIns = [.. terms.Skip(own).Select(term => term.Pair.ToString())],
            HasDepthStandIns = usesDepth,
            UnusedContacts = labels.Index().Count(entry => entry.Item.Kind == LabelKind.Depth && !terms.Exists(term => term.Plus == entry.Index || term.Minus == entry.Index)),
        };
    }

    public string DescribeMissing() => MissingElectrodes.Count > 0
        ? $"there is no {string.Join(", ", MissingElectrodes)}"
        : $"the electrodes of {string.Join(", ", MissingChannels)} share no reference";

    internal static Derivation Of(IReadOnlyList<Term> terms) => new(terms, [], []);

    // "Fp1-REF" and a bare "F7" are both against the source's own reference.
    private static string? SharedReference(string? reference) => reference == "REF" ? null : reference;

    // Nearest first, and never two sites that other pairs already link: so each side becomes a chain.
    private static void AddScalpNeighbours(List<Term> terms, IEnumerable<SitePair> candidates, Dictionary<(string Site, string? Reference), int> stored, int most)
    {
        Dictionary<string, string> linkedTo = [];
        terms.ForEach(term => Link(term.Pair));
        foreach (var pair in candidates.TakeWhile(_ => terms.Count < most))
        {
            if (Root(pair.Plus) != Root(pair.Minus!) && Derive(pair, stored) is { } term)
            {
                terms.Add(term);
                Link(pair);
            }
        }

        string Root(string site) => linkedTo.TryGetValue(site, out var next) && next != site ? Root(next) : site;

        void Link(SitePair pair) => linkedTo[Root(pair.Plus)] = Root(pair.Minus!);
    }

    private static Term? FindSingle(SitePair single, IReadOnlyList<string> texts, IReadOnlyList<ChannelLabel> labels)
    {
        var (indices, name) = (Enumerable.Range(0, texts.Count), ChannelLabel.Parse(single.Plus).Name);
        return indices.Where(i => ChannelLabel.AreAlike(texts[i], single.Plus)).Concat(indices.Where(i => name is not null && labels[i].Name == name))
            .Select(i => new Term(single, i, NoChannel)).FirstOrDefault();
    }

    private static Term? Derive(SitePair pair, Dictionary<(string Site, string? Reference), int> stored)
    {
        if (stored.TryGetValue((pair.Plus, pair.Minus), out var direct))
        {
            return new Term(pair, direct, NoChannel);
        }

        if (stored.TryGetValue((pair.Minus!, pair.Plus), out var reversed))
        {
            return new Term(pair, NoChannel, reversed);
        }

        foreach (var (key, plus) in stored.Where(entry => entry.Key.Site == pair.Plus).OrderBy(entry => entry.Value))
        {
            if (stored.TryGetValue((pair.Minus!, key.Reference), out var minus))
            {
                return new Term(pair, plus, minus);
            }
        }

        return null;
    }

    /// <summary>Source channel Plus less source channel Minus. Either may be <see cref="NoChannel"/>.</summary>
    internal sealed record Term(SitePair Pair, int Plus, int Minus);
}
