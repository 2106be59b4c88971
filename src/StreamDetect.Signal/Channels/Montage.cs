namespace StreamDetect.Signal;

/// <summary>An ordered list of bipolar channels.</summary>
public sealed class Montage
{
    private const string Temporal = "Fp1-F7 F7-T7 T7-P7 P7-O1 Fp2-F8 F8-T8 T8-P8 P8-O2";
    private const string Transverse = "T7-C3 C3-Cz Cz-C4 C4-T8";
    private const string Parasagittal = "Fp1-F3 F3-C3 C3-P3 P3-O1 Fp2-F4 F4-C4 C4-P4 P4-O2";

    /// <param name="channels">Pairs such as "Fp1-F7", "T3-T5" or "LA1-LA2".</param>
    public Montage(IEnumerable<string> channels)
    {
        Pairs = [.. channels.Select(ParsePair)];
        Channels = [.. Pairs.Select(pair => pair.ToString())];
        if (Pairs.Count == 0)
        {
            throw new StreamDetectException("A montage needs at least one channel.");
        }
    }

    public static Montage DoubleBanana { get; } = Parse($"Fp1-F7 F7-T7 T7-P7 P7-O1 {Parasagittal} Fp2-F8 F8-T8 T8-P8 P8-O2 Fz-Cz Cz-Pz");

    public static Montage Tcp22 { get; } = Parse($"{Temporal} A1-T7 {Transverse} T8-A2 {Parasagittal}");

    public static Montage Tcp20 { get; } = Parse($"{Temporal} {Transverse} {Parasagittal}");

    public IReadOnlyList<string> Channels { get; }

    internal IReadOnlyList<SitePair> Pairs { get; }

    /// <summary>Reads "double-banana", "tcp-22", "tcp-20", or pairs set apart by commas or blanks.</summary>
    public static Montage Parse(string text) => text.Trim().ToLowerInvariant() switch
    {
        "double-banana" => DoubleBanana,
        "tcp" or "tcp-22" => Tcp22,
        "tcp-20" => Tcp20,
        _ => new Montage(text.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries)),
    };

    private static SitePair ParsePair(string channel) =>
        channel?.Split('-', StringSplitOptions.TrimEntries).Select(ChannelLabel.FindSite).ToArray() is [{ } plus, { } minus] && plus != minus
            ? new SitePair(plus, minus)
            : throw new StreamDetectException($"The montage channel '{channel}' is not a pair of two electrodes, such as Fp1-F7.");
}

internal readonly record struct SitePair(string Plus, string Minus)
{
    public override string ToString() => $"{Plus}-{Minus}";
}
