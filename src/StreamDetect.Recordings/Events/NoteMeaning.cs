using System.Text.RegularExpressions;

namespace StreamDetect.Recordings;

internal enum NoteKind
{
    Other,
    Doubtful,
    Spike,
    Seizure,
    SeizureEnd,
}

/// <summary>What a person's note says. Every word must be known, since no list could hold all the ways to deny or doubt a seizure.</summary>
internal static partial class NoteMeaning
{
    public static (NoteKind Kind, string Type) Of(string text)
    {
        var lower = text.Trim().ToLowerInvariant();
        if (TuhLabels.SeizureType(lower) is { } type)
        {
            return (NoteKind.Seizure, type);
        }

        if (SzcoreType().IsMatch(lower))
        {
            return (NoteKind.Seizure, text.Trim());
        }

        string[] words = [.. Word().Matches(lower).Select(word => word.Value).Where(word => !Detail().IsMatch(word))];
        return words.Where(word => !SeizureWord().IsMatch(word)).ToArray() switch
        {
            var rest when rest.Length == words.Length => words is ["spike" or "ied" or "spsw"] or ["sharp" or "spike", "wave"]
                ? (NoteKind.Spike, RecordingEvent.Spike)
                : (Hint().IsMatch(lower) ? NoteKind.Doubtful : NoteKind.Other, text),
            [] or ["start" or "starts" or "started" or "onset" or "begin" or "begins" or "on"] => (NoteKind.Seizure, RecordingEvent.Seizure),
            ["end" or "ends" or "ended" or "offset" or "stop" or "stops" or "stopped" or "off" or "over"] => (NoteKind.SeizureEnd, RecordingEvent.Seizure),
            _ => (NoteKind.Doubtful, text),
        };
    }

    public static bool Denies(string remark) => Denial().IsMatch(remark);

    [GeneratedRegex(@"\b(no|not|non)\W*(an? )?(seiz|sz|ictal|epilep)|seizure.free|^(art[ie]fact|bckg|background)$", RegexOptions.IgnoreCase)]
    private static partial Regex Denial();

    [GeneratedRegex(@"^sz[_-](foc|gen|uo|un)[a-z0-9_-]*(?<!start|onset|end|offset|stop)$")]
    private static partial Regex SzcoreType();

    // A question mark and a lone 0 ("seizure: 0") are words that nothing knows.
    [GeneratedRegex(@"(start|end)(?=seizure|sz)|(seizure|sz)(?=start|onset|end|offset|stop|\d)|[\p{L}\d]+|\?")]
    private static partial Regex Word();

    [GeneratedRegex("^(seizure|seiz|sz|ictal)$")]
    private static partial Regex SeizureWord();

    [GeneratedRegex(@"^(0*[1-9]\d*|(fp|af|f|ft|fc|t|c|tp|cp|p|po|o|a)(z|\d\d?)|of|and|eeg|epileptic|electrographic|electrical|(sub|electro)?clinical|focal|partial|simple|complex"
        + "|generali[sz]ed|tonic|clonic|atonic|myoclonic|absence|gtc|left|right|bilateral|frontal|temporal|central|parietal|occipital)$")]
    private static partial Regex Detail();

    [GeneratedRegex(@"seiz|\bsz|ictal|convuls|epilepticus|\bgtcs?\b|absence|clonic|anfall|\bcris[ei]|aanval")]
    private static partial Regex Hint();
}
