using System.Collections.Frozen;
using System.Numerics;

namespace StreamDetect.Signal;

/// <summary>The sites of the 10-10 and 10-5 systems, under their current names, and roughly where they lie.</summary>
internal static class Electrodes
{
    // Rows count forwards from the vertex, and columns outwards from the midline, in steps of 10%.
    private const float RingColumn = 4;
    private const float StepDegrees = 22.5f;

    private static readonly FrozenDictionary<string, (float Row, float Column)> Grid = ListGrid();
    private static readonly FrozenDictionary<string, string> Spellings = ListSpellings();

    /// <summary>The standard spelling of a site, or null if the text names none.</summary>
    public static string? Find(string text) => Spellings.GetValueOrDefault(text);

    public static bool IsEarOrMastoid(string? electrode) => electrode is "A1" or "A2" or "M1" or "M2";

    /// <summary>Ears, mastoids and intracranial contacts are not.</summary>
    public static bool IsOnScalp(string site) => Grid.ContainsKey(site);

    /// <summary>On a sphere of radius 1, with X to the right and Y to the front.</summary>
    public static Vector3 PlaceOf(string site)
    {
        var (row, column) = Grid[site];
        var (across, along) = float.SinCos(float.DegreesToRadians(90 - (18 * row)));
        var (onRing, outwards) = (new Vector2(across * MathF.Sign(column), along) * RingColumn, Math.Abs(column) / RingColumn);
        var flat = outwards > 1 ? onRing * outwards : Vector2.Lerp(new Vector2(0, row), onRing, outwards);
        var (radius, height) = float.SinCos(float.DegreesToRadians(flat.Length() * StepDegrees));
        return new Vector3(flat == Vector2.Zero ? flat : Vector2.Normalize(flat) * radius, height);
    }

    private static FrozenDictionary<string, (float, float)> ListGrid()
    {
        Dictionary<string, (float, float)> grid = new() { ["Nz"] = (5, 0), ["O9"] = (-4, -5), ["O10"] = (-4, 5) };

        // From front to back. Over the temples, a row's columns 7 to 10 have a name of their own.
        var rows = "AFp AF AFF F FFC/FFT FC/FT FCC/FTT C/T CCP/TTP CP/TP CPP/TPP P PPO PO POO".Split(' ');
        foreach (var (index, names) in rows.Select(row => row.Split('/')).Index())
        {
            var row = 3.5f - (index / 2f);
            grid[$"{names[0]}z"] = (row, 0);
            for (var column = 1; column <= 5; column++)
            {
                Add(column < RingColumn ? names[0] : names[^1], (2 * column) - 1, row, column, column - 0.5f);
            }
        }

        // The short rows at the poles.
        foreach (var (name, row) in new[] { ("NFp", 4.5f), ("Fp", 4f), ("O", -4f), ("OI", -4.5f), ("I", -5f) })
        {
            grid[$"{name}z"] = (row, 0);
            Add(name, 1, Math.Clamp(row, -4, 4), Math.Abs(row), Math.Abs(row) / 2);
        }

        return grid.ToFrozenDictionary();

        void Add(string name, int odd, float row, float column, float halfway)
        {
            (grid[$"{name}{odd}"], grid[$"{name}{odd + 1}"]) = ((row, -column), (row, column));
            (grid[$"{name}{odd}h"], grid[$"{name}{odd + 1}h"]) = ((row, -halfway), (row, halfway));
        }
    }

    private static FrozenDictionary<string, string> ListSpellings()
    {
        var spellings = Grid.Keys.Concat(["A1", "A2", "M1", "M2"]).ToDictionary(name => name, StringComparer.OrdinalIgnoreCase);

        // The 10-20 system's old names; the sites nearest to T1 and T2; and CHB-MIT's zero for an O.
        (string Old, string Current)[] aliases = [("T3", "T7"), ("T4", "T8"), ("T5", "P7"), ("T6", "P8"), ("T1", "FT9"), ("T2", "FT10"), ("01", "O1")];
        foreach (var (old, current) in aliases)
        {
            spellings[old] = current;
        }

        return spellings.ToFrozenDictionary(StringComparer.OrdinalIgnoreCase);
    }
}
