namespace StreamDetect.Signal;

/// <summary>The channels that a person is shown: the double banana, or whatever EEG there is where little of that can be made.</summary>
public sealed class ReadingMontage
{
    private const int EnoughBanana = 8;

    // Two minutes of these fit one gRPC message.
    private const int MostChannels = 32;

    private static readonly Montage Banana = Montage.Parse(
        "Fp1-F7 F7-T7 T7-P7 P7-O1 Fp2-F8 F8-T8 T8-P8 P8-O2 Fp1-F3 F3-C3 C3-P3 P3-O1 Fp2-F4 F4-C4 C4-P4 P4-O2 Fz-Cz Cz-Pz");

    public ReadingMontage(SignalLayout source)
    {
        var labels = ChannelLabel.ParseAll(source.Labels);
        var banana = Derivation.Of(Banana, source.Labels).Terms;
        var others = labels.Index()
            .Where(entry => banana.Count < EnoughBanana && entry.Item.IsEeg && !banana.Any(term => term.Plus == entry.Index || term.Minus == entry.Index))
            .Select(entry => new Derivation.Term(new SitePair(entry.Item.Site!, entry.Item.Reference ?? "REF"), entry.Index, Derivation.NoChannel));

        // Labels that name no site get here only if a model takes them as stored.
        var unnamed = source.Labels.Index().Where(entry => banana.Count < EnoughBanana && labels[entry.Index].Kind == LabelKind.Unknown)
            .Select(entry => new Derivation.Term(new SitePair(entry.Item, null), entry.Index, Derivation.NoChannel));
        Source = source;
        Derivation = Derivation.Of([.. banana.Concat(others).Concat(unnamed).DistinctBy(term => term.Pair).Take(MostChannels)]);
        Sides = [.. Channels.Select(channel => ChannelLabel.Parse(channel).Side ?? Side.Both)];
        Electrodes = [.. labels.Where(label => label.Kind is LabelKind.Electrode or LabelKind.Pair).SelectMany(label => label.Name!.Split('-')).Distinct()];
    }

    public SignalLayout Source { get; }

    public IReadOnlyList<string> Channels => Derivation.Channels;

    /// <summary>One for each channel.</summary>
    public IReadOnlyList<Side> Sides { get; }

    /// <summary>All the source's scalp electrodes, shown or not.</summary>
    public IReadOnlyList<string> Electrodes { get; }

    internal Derivation Derivation { get; }
}
