using System.Globalization;
using System.Text.RegularExpressions;

namespace StreamDetect.Signal;

public enum LabelKind
{
    Unknown,
    NotEeg,
    Electrode,
    Pair,

    /// <summary>An intracranial contact, alone or paired.</summary>
    Depth,
}

/// <summary>What a channel's label means. A channel holds <see cref="Site"/> minus <see cref="Reference"/>.</summary>
public sealed partial record ChannelLabel
{
    private static readonly ChannelLabel Unknown = new(LabelKind.Unknown);
    private static readonly ChannelLabel NotEeg = new(LabelKind.NotEeg);

    private ChannelLabel(LabelKind kind, string? site = null, string? reference = null, bool isPair = false)
    {
        Kind = kind;
        Site = site;
        Reference = reference;
        IsPair = isPair;
    }

    public LabelKind Kind { get; }

    /// <summary>The standard spelling, "T7" or "Fp1-F7". Null for a channel that is not known to be EEG.</summary>
    public string? Name => IsPair ? $"{Site}-{Reference}" : Site;

    public bool IsEeg => Site is not null;

    /// <summary>Where the channel lies. A pair with one midline site has the side of the other. Null unless it is EEG.</summary>
    public Side? Side => Site is null ? null : (Leaning(Site) + (IsPair ? Leaning(Reference!) : 0)) switch
    {
        < 0 => Signal.Side.Left,
        > 0 => Signal.Side.Right,
        _ => Signal.Side.Both,
    };

    internal string? Site { get; }

    /// <summary>Another site, or the name of a common reference. Null for a bare name, which shares the source's reference.</summary>
    internal string? Reference { get; }

    internal bool IsPair { get; }

    public static ChannelLabel Parse(string label)
    {
        var text = Bare(label);
        if (text is "" or "-" || text.StartsWith('$') || Word().Matches(text).Any(word => OtherSignal().IsMatch(word.Value)))
        {
            return NotEeg;
        }

        var parts = Separator().Split(text);
        if (parts.Length == 3 && parts[2].All(char.IsAsciiDigit))
        {
            // The suffix that some readers give to a repeated label.
            parts = parts[..2];
        }

        return parts.Length > 2 ? Unknown : FromParts(parts[0], parts.ElementAtOrDefault(1));
    }

    /// <summary>Parses a source's labels together, which tells amplifier inputs (C1 to C128) from electrodes.</summary>
    public static IReadOnlyList<ChannelLabel> ParseAll(IReadOnlyList<string> labels)
    {
        var parsed = labels.Select(Parse).ToArray();
        var numbered = labels.Select(label => NumberedInput().Match(Bare(label))).ToArray();
        for (int first = 0, count; first < labels.Count; first += count)
        {
            count = 1;
            while (first + count < labels.Count && CountsOn(numbered[first + count - 1], numbered[first + count]))
            {
                count++;
            }

            if (count > 10 && parsed[first].Kind is LabelKind.Electrode or LabelKind.Unknown)
            {
                Array.Fill(parsed, Unknown, first, count);
            }
        }

        return parsed;
    }

    /// <summary>The standard spelling of an electrode or an intracranial contact.</summary>
    internal static string? FindSite(string text) => Electrodes.Find(text) ?? (Contact().IsMatch(text) ? text.ToUpperInvariant() : null);

    /// <summary>Whether two labels are one text, but for case, padding and a prefix such as "EEG".</summary>
    internal static bool AreAlike(string first, string second) => Bare(first).Equals(Bare(second), StringComparison.OrdinalIgnoreCase);

    // A cap that was saved without its bad channels skips some numbers.
    private static bool CountsOn(Match before, Match next) =>
        before.Success && next.Success && before.Groups[1].Value.Equals(next.Groups[1].Value, StringComparison.OrdinalIgnoreCase)
        && int.Parse(next.Groups[2].ValueSpan, CultureInfo.InvariantCulture) - int.Parse(before.Groups[2].ValueSpan, CultureInfo.InvariantCulture) is >= 1 and <= 5;

    // -1 is left. Contacts start with L or R, and no electrode does; electrodes are odd on the left and end in z on the midline.
    private static int Leaning(string site) => site switch
    {
        ['L', ..] => -1,
        ['R', ..] => 1,
        [.., 'z'] => 0,
        _ => (site.TrimEnd('h')[^1] - '0') % 2 == 1 ? -1 : 1,
    };

    private static string Bare(string label) => Prefix().Replace(label.Trim().TrimEnd('.', ' '), "");

    private static ChannelLabel FromParts(string first, string? second)
    {
        var secondSite = second is null ? null : FindSite(second);
        if (first.ToUpperInvariant() is "E1" or "E2" && Electrodes.IsEarOrMastoid(secondSite))
        {
            return NotEeg;
        }

        if (FindSite(first) is not { } site)
        {
            return Unknown;
        }

        var onScalp = Electrodes.Find(first) is not null;
        if (second is null || CommonReference().IsMatch(second) || Electrodes.IsEarOrMastoid(secondSite))
        {
            return new(onScalp ? LabelKind.Electrode : LabelKind.Depth, site, secondSite ?? second?.ToUpperInvariant());
        }

        return secondSite is null
            ? Unknown
            : new(onScalp && Electrodes.Find(second) is not null ? LabelKind.Pair : LabelKind.Depth, site, secondSite, isPair: true);
    }

    [GeneratedRegex(@"^(EEG|POL|RAW)[ .\-_:]+", RegexOptions.IgnoreCase)]
    private static partial Regex Prefix();

    [GeneratedRegex(@"\s*[-:_/\u2013\u2212]\s*|\s+")]
    private static partial Regex Separator();

    [GeneratedRegex(@"\p{L}+")]
    private static partial Regex Word();

    [GeneratedRegex(
        "ECG|EKG|EOG|EMG"
        + "|^(RESP|THOR|ABD|CHIN|LEG|FLOW|AIRFLOW|SNORE|PULSE|PLETH|PHOTIC|TEMP|POSITION|EVENT|MARK|TRIG|ACCEL|GYRO|BATTERY|TIME)"
        + "|^(LOC|ROC|PNG|SPO|SAO|OSAT|HR|PR|IBI|BURSTS|SUPPR|VNS|DC|DIG|MK|MKR|STATUS|SYNC|COUNTER|INTERPOLATED|CQ|HSI|AUX)$"
        + "|^(ACC[XYZ]?|MAG[XYZ]|PPG|GSR|EDA|STI|STIM|TTL|ETCO|NIBP|ABP|ICP)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex OtherSignal();

    [GeneratedRegex("^(REF|LE|AR|AV|AVG|AVE|AVERAGE|CAR|G2|CS2|CMS|A1[+]?A2|M1[+]?M2)$", RegexOptions.IgnoreCase)]
    private static partial Regex CommonReference();

    // REF1 is a reference, and LAT1 and RAT1 are leg leads on Natus.
    [GeneratedRegex("^(?!REF|[LR]AT)[LR][A-Z]{1,3}[0-9]{1,3}$", RegexOptions.IgnoreCase)]
    private static partial Regex Contact();

    [GeneratedRegex("^([A-Z]*)([0-9]{1,4})(?:[-:_].*)?$", RegexOptions.IgnoreCase)]
    private static partial Regex NumberedInput();
}
