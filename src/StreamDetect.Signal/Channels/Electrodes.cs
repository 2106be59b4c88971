using System.Collections.Frozen;

namespace StreamDetect.Signal;

/// <summary>The sites of the 10-10 system, under their current names.</summary>
internal static class Electrodes
{
    private static readonly FrozenDictionary<string, string> Spellings = ListSpellings();

    /// <summary>The standard spelling of a site, or null if the text names none.</summary>
    public static string? Find(string text) => Spellings.GetValueOrDefault(text);

    public static bool IsEarOrMastoid(string? electrode) => electrode is "A1" or "A2" or "M1" or "M2";

    private static FrozenDictionary<string, string> ListSpellings()
    {
        (string Rows, int First, int Last, bool HasMidline)[] grid =
        [
            ("AF F P PO", 1, 10, true),
            ("FC C CP", 1, 6, true),
            ("FT T TP", 7, 10, false),
            ("Fp O I", 1, 2, true),
            ("A M", 1, 2, false),
        ];
        List<string> names = ["Nz", "O9", "O10"];
        foreach (var (rows, first, last, hasMidline) in grid)
        {
            foreach (var row in rows.Split(' '))
            {
                names.AddRange(Enumerable.Range(first, last - first + 1).Select(number => $"{row}{number}"));
                names.AddRange(hasMidline ? [$"{row}z"] : []);
            }
        }

        var spellings = names.ToDictionary(name => name, StringComparer.OrdinalIgnoreCase);

        // The 10-20 system's old names; the sites nearest to T1 and T2; and CHB-MIT's zero for an O.
        (string Old, string Current)[] aliases = [("T3", "T7"), ("T4", "T8"), ("T5", "P7"), ("T6", "P8"), ("T1", "FT9"), ("T2", "FT10"), ("01", "O1")];
        foreach (var (old, current) in aliases)
        {
            spellings[old] = current;
        }

        return spellings.ToFrozenDictionary(StringComparer.OrdinalIgnoreCase);
    }
}
