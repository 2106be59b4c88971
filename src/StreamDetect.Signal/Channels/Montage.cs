namespace StreamDetect.Signal;

/// <summary>An ordered list of bipolar channels, or of single channels that are taken as stored.</summary>
public sealed class Montage
{
    private const string StoredPrefix = "stored:";
    private const int WholeHeadPairs = 16;
    private const string Temporal = "Fp1-F7 F7-T7 T7-P7 P7-O1 Fp2-F8 F8-T8 T8-P8 P8-O2";
    private const string Transverse = "T7-C3 C3-Cz Cz-C4 C4-T8";
    private const string Parasagittal = "Fp1-F3 F3-C3 C3-P3 P3-O1 Fp2-F4 F4-C4 C4-P4 P4-O2";

    /// <param name="channels">Pairs such as "Fp1-F7", "T3-T5" or "LA1-LA2", or single contacts such as "LA1".</param>
    internal Montage(IEnumerable<string> channels)
        : this([.. channels.Select(ParsePair)])
    {
    }

    private Montage(SitePair[] pairs)
    {
        Pairs = pairs;
        Channels = [.. Pairs.Select(pair => pair.ToString())];
        if (Pairs.Count == 0)
        {
            throw new StreamDetectException("A montage needs at least one channel.");
        }
    }

    public static Montage DoubleBanana { get; } = Parse($"Fp1-F7 F7-T7 T7-P7 P7-O1 {Parasagittal} Fp2-F8 F8-T8 T8-P8 P8-O2 Fz-Cz Cz-Pz");

    public static Montage Tcp22 { get; } = Parse($"{Temporal} A1-T7 {Transverse} T8-A2 {Parasagittal}");

    internal static Montage Tcp20 { get; } = Parse($"{Temporal} {Transverse} {Parasagittal}");

    public IReadOnlyList<string> Channels { get; }

    /// <summary>The channels that are taken as stored, without pairing.</summary>
    public IEnumerable<string> StoredLabels => Pairs.Where(pair => pair.Minus is null).Select(pair => pair.Plus);

    internal IReadOnlyList<SitePair> Pairs { get; }

    /// <summary>A model of such a montage has seen every part of the scalp, so other pairs may stand in for its own.</summary>
    internal bool CoversScalp => Pairs.Count >= WholeHeadPairs && Pairs.All(pair => pair.Minus is not null && Electrodes.Find(pair.Plus) is not null);

    /// <summary>Reads "double-banana", "tcp-22", "tcp-20", pairs set apart by commas or blanks, or "stored:" and any labels set apart by commas.</summary>
    public static Montage Parse(string text) => text.Trim().ToLowerInvariant() switch
    {
        "double-banana" => DoubleBanana,
        "tcp-22" => Tcp22,
        "tcp-20" => Tcp20,
        var lower when lower.StartsWith(StoredPrefix, StringComparison.Ordinal) =>
            new Montage(Array.ConvertAll(text.Trim()[StoredPrefix.Length..].Split(',', StringSplitOptions.TrimEntries), ParseStored)),
        _ => new Montage(text.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries)),
    };

    /// <summary>As <see cref="Parse"/> reads it back.</summary>
    public override string ToString() => (StoredLabels.Count() == Pairs.Count ? $"{StoredPrefix} " : "") + string.Join(", ", Channels);

    private static SitePair ParseStored(string label) => ChannelLabel.Parse(label).Kind != LabelKind.NotEeg
        ? new SitePair(label, null)
        : throw new StreamDetectException($"The montage channel '{label}' is not EEG.");

    private static SitePair ParsePair(string channel) => channel?.Split('-', StringSplitOptions.TrimEntries).Select(ChannelLabel.FindSite).ToArray() switch
    {
        [{ } plus, { } minus] when plus != minus => new SitePair(plus, minus),
        [{ } contact] when Electrodes.Find(contact) is null => ParseStored(contact),
        _ => throw new StreamDetectException($"The montage channel '{channel}' is not a pair of two electrodes, such as Fp1-F7. To take channels unpaired, start the list with '{StoredPrefix}'."),
    };
}

/// <param name="Plus">A site, or the label of a single channel.</param>
/// <param name="Minus">Null for a single channel.</param>
internal readonly record struct SitePair(string Plus, string? Minus)
{
    public override string ToString() => Minus is null ? Plus : $"{Plus}-{Minus}";
}
