using System.Text.RegularExpressions;
using StreamDetect.Lsl;
using StreamDetect.Server.Beds;
using StreamDetect.Server.Settings;

namespace StreamDetect.Server.Doctor;

/// <summary>The streams in reach, set against the beds that the daemon would have.</summary>
internal sealed partial class BedMatches
{
    private readonly bool discoversBeds;
    private readonly IReadOnlyList<StreamInfo> all;
    private readonly IReadOnlyList<BedSettings> beds;

    public BedMatches(DaemonSettings settings, IReadOnlyList<StreamInfo> streams)
    {
        (all, discoversBeds, Eeg) = (streams, settings.Beds.Count == 0, [.. streams.Where(Streams.EegStream.HasEegType)]);
        beds = discoversBeds ? [.. Eeg.Select(stream => stream.Name).Distinct().Select(name => new BedSettings(name))] : settings.Beds;
    }

    public IReadOnlyList<StreamInfo> Eeg { get; }

    public static string Describe(StreamInfo stream) => $"'{stream.Name}' (source id '{stream.SourceId}', host '{stream.Hostname}', {stream.Address})";

    public BedSettings? BedOf(StreamInfo stream) => beds.FirstOrDefault(bed => bed.Matches(stream));

    /// <param name="resting">The beds that are vacant or in standby, and so need no stream now.</param>
    public IEnumerable<Finding> Judge(IReadOnlySet<string> resting)
    {
        if (beds.Count == 0)
        {
            yield return Finding.Fault(
                Area.Streams,
                all.Count == 0 ? "No LSL stream answers" : $"None of the streams in reach has the type EEG: {List(all, stream => $"'{stream.Name}' is '{stream.Type}'")}",
                all.Count == 0 ? StreamCheck.CureForSilence : "Start the amplifier's LSL sender, and have it declare the type EEG.");
        }

        foreach (var (index, bed) in beds.Index())
        {
            var finding = Judge(bed, index);
            yield return finding.Severity == Severity.Fault && resting.Contains(bed.Name)
                ? finding with { Severity = Severity.Warning, Message = $"{finding.Message} The bed is vacant or in standby." }
                : finding;
        }

        foreach (var stream in Eeg.Where(stream => BedOf(stream) is null))
        {
            yield return Finding.Warning(Area.Streams, $"No bed takes the EEG stream {Describe(stream)}", $"If it is this ward's, add a bed with that Stream to {SettingsParser.Root}:Beds.");
        }
    }

    private static string List(IReadOnlyList<StreamInfo> streams, Func<StreamInfo, string> describe) =>
        string.Join(", ", streams.Take(4).Select(describe)) + (streams.Count > 4 ? $" and {streams.Count - 4} more" : "");

    // Bed 1 is no slip for bed 2, nor 4a for 4b, and saying so could put one patient's alarms under another's name.
    private static bool IsNear(string wanted, string found)
    {
        var (left, right) = (Squeezed(wanted), Squeezed(found));
        var start = left.AsSpan().CommonPrefixLength(right);
        var end = left[start..].Reverse().Zip(right[start..].Reverse()).TakeWhile(pair => pair.First == pair.Second).Count();
        var (ours, theirs) = (left[start..^end], right[start..^end]);
        var isSlip = (ours.Length <= 1 && theirs.Length <= 1) || (ours.Length == 2 && ours.Reverse().SequenceEqual(theirs));
        return left.Length > 0 && (left == right || (isSlip && start > 0 && end > 0 && !(ours + theirs).Any(char.IsDigit)));
    }

    private static string Squeezed(string name) => Filler().Replace(name, "").ToUpperInvariant();

    // Spaces, punctuation and leading zeros. What parts two numbers stays.
    [GeneratedRegex(@"(?<!\d)0+(?=\d)|(?<!\d)[\W_]|[\W_](?!\d)")]
    private static partial Regex Filler();

    private Finding Judge(BedSettings bed, int index)
    {
        var key = $"{SettingsParser.Root}:Beds:{index}";
        var narrow = discoversBeds ? $"Give each sender its own name, or list the beds in {SettingsParser.Root}:Beds, each with a SourceId or Host." : $"Set {key}:SourceId or {key}:Host to that of this bed's amplifier.";
        List<StreamInfo> matches = [.. Eeg.Where(bed.Matches)];
        return discoversBeds && BedLimits.WhyNoBed(bed.Name, index) is { } why ? Finding.Fault(Area.Streams, why, $"Rename the stream, or list the beds in {SettingsParser.Root}:Beds.")
            : matches.Count == 0 ? Missing(bed, key)
            : matches.Count > 1 ? Finding.Fault(Area.Streams, $"Bed '{bed.Name}' matches {matches.Count} streams: {List(matches, Describe)}", narrow)
            : beds.FirstOrDefault(other => !ReferenceEquals(other, bed) && other.Matches(matches[0])) is { } rival
                ? Finding.Fault(Area.Streams, $"The stream of bed '{bed.Name}' also matches bed '{rival.Name}': {Describe(matches[0])}", narrow)
            : Finding.Ok(Area.Streams, $"Bed '{bed.Name}' has the stream {Describe(matches[0])}");
    }

    private Finding Missing(BedSettings bed, string key)
    {
        var (name, sourceId, host) = bed.Selector;
        var none = $"No stream matches bed '{bed.Name}'";
        if (all.FirstOrDefault(bed.Matches) is { } mistyped)
        {
            return Finding.Fault(Area.Streams, $"{none}: {Describe(mistyped)} has the type '{mistyped.Type}'", "Have the sender declare the type EEG.");
        }

        var near = Eeg.FirstOrDefault(stream => BedOf(stream) is null
            && (name is not null ? IsNear(name, stream.Name) || sourceId == stream.SourceId : sourceId is not null ? IsNear(sourceId, stream.SourceId) : IsNear(host!, stream.Hostname.Split('.')[0])));
        if (near is null)
        {
            return Finding.Fault(Area.Streams, none, all.Count == 0 ? StreamCheck.CureForSilence : $"Start its sender, or set {key}:Stream, SourceId and Host as `streamdetect streams` lists them.");
        }

        string?[] changes =
        [
            name is null || name == near.Name ? null : $"{key}:Stream to '{near.Name}'",
            sourceId is null || sourceId == near.SourceId ? null : $"{key}:SourceId to '{near.SourceId}'",
            host is null || new BedSettings(bed.Name, Host: host).Matches(near) ? null : $"{key}:Host to '{near.Hostname}'",
        ];
        return Finding.Fault(Area.Streams, $"{none}, but {Describe(near)} nearly does", $"If that is this bed's amplifier, set {string.Join(" and ", changes.OfType<string>())}.");
    }
}
