using System.Text.RegularExpressions;

namespace StreamDetect.Recordings;

/// <summary>The public corpora name the patient in every file's name, so it does not matter which of their folders is given.</summary>
internal static partial class Corpus
{
    public static (string Dataset, string Patient)? Of(string path)
    {
        var groups = FileName().Match(Path.GetFileName(path).ToLowerInvariant()).Groups;
        return groups.Values.Skip(1).FirstOrDefault(group => group.Success) switch
        {
            null => null,

            // The same girl, a year and a half later.
            { Value: "chb21" } => ("chbmit", "chb01"),
            { Name: "siena", Value: var patient } => ("siena", patient.ToUpperInvariant()),
            var group => (group.Name, group.Value),
        };
    }

    [GeneratedRegex(@"^((?<chbmit>chb\d\d)[a-z]?_|(?<siena>pn\d\d)[-._]|(?<tuh>[a-z]{8}|\d{8})_s\d+_t\d+|(?<tuev>aaa[a-z]{5}|000\d{5})_0000\d{4}"
        + @"|(bckg|spsw|gped|pled|eyem|artf)_(?<tuev>\d{3})_)", RegexOptions.ExplicitCapture)]
    private static partial Regex FileName();
}
